AWSTemplateFormatVersion: "2010-09-09"
Description: IAM policies for those who send to helixprov, and for those who operate it.

# Each parameter but MailFrom is an ARN.
Parameters:
  StackId: {Type: String}
  SecretsKey: {Type: String}
  SigningKey: {Type: String}
  AlarmTopic: {Type: String}
  HelixSecret: {Type: String}
  HRSecret: {Type: String}
  WebhookSecret: {Type: String}
  ScimSecret: {Type: String}
  ConsoleSecret: {Type: String}
  MailFrom: {Type: String}
  EventBus: {Type: String}
  Ledger: {Type: String}
  AuditBucket: {Type: String}
  RosterBucket: {Type: String}
  OnboardQueue: {Type: String}
  UpdateQueue: {Type: String}
  OffboardQueue: {Type: String}
  AuditQueue: {Type: String}
  IntakeQueue: {Type: String}
  DeadLetterQueue: {Type: String}

Conditions:
  HasHRSecret: !Not [!Equals [!Ref HRSecret, ""]]
  HasScim: !Not [!Equals [!Ref ScimSecret, ""]]
  HasConsole: !Not [!Equals [!Ref ConsoleSecret, ""]]
  HasMail: !Not [!Equals [!Ref MailFrom, ""]]
  HasBus: !Not [!Equals [!Ref EventBus, ""]]
  HasKey: !Not [!Equals [!Ref SecretsKey, ""]]
  HasSigning: !Not [!Equals [!Ref SigningKey, ""]]

# The policies outlive the stack, since one that is attached cannot be deleted.
Resources:
  SenderPolicy:
    Type: AWS::IAM::ManagedPolicy
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      Description: Send events and audit requests to helixprov. An offboard deletes an account.
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: sqs:SendMessage
            Resource: [!Ref OnboardQueue, !Ref UpdateQueue, !Ref OffboardQueue, !Ref AuditQueue]

  RosterSenderPolicy:
    Type: AWS::IAM::ManagedPolicy
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      Description: Upload rosters to helixprov, and read their reports. A roster can delete accounts.
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: s3:PutObject
            Resource: !Sub "${RosterBucket}/*"
          - Effect: Allow
            Action: s3:GetObject
            Resource: !Sub "${RosterBucket}/*.report.csv"

  OperatorPolicy:
    Type: AWS::IAM::ManagedPolicy
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      Description: Use every command of the helixprov tool. This includes reading the Helix access key.
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Effect: Allow
            Action: cloudformation:DescribeStacks
            Resource: !Ref StackId
          - Effect: Allow
            Action: ["sqs:SendMessage", "sqs:GetQueueAttributes"]
            Resource: [!Ref OnboardQueue, !Ref UpdateQueue, !Ref OffboardQueue, !Ref AuditQueue, !Ref IntakeQueue]
          - Effect: Allow
            Action: ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:ChangeMessageVisibility", "sqs:GetQueueAttributes"]
            Resource: !Ref DeadLetterQueue
          - Effect: Allow
            Action: ["dynamodb:GetItem", "dynamodb:BatchGetItem", "dynamodb:Query", "dynamodb:Scan", "dynamodb:PutItem", "dynamodb:UpdateItem", "dynamodb:DeleteItem"]
            Resource: !Ref Ledger
          - Effect: Allow
            Action: dynamodb:Query
            Resource: !Sub "${Ledger}/index/due"
          - Effect: Allow
            Action: s3:ListBucket
            Resource: [!Ref AuditBucket, !Ref RosterBucket]
          - Effect: Allow
            Action: s3:GetObject
            Resource: [!Sub "${AuditBucket}/audits/*", !Sub "${AuditBucket}/certifications/*", !Sub "${RosterBucket}/*.hr-preview.json"]
          - Effect: Allow
            Action: secretsmanager:GetSecretValue
            Resource: [!Ref HelixSecret, !Ref WebhookSecret, !If [HasScim, !Ref ScimSecret, !Ref AWS::NoValue], !If [HasConsole, !Ref ConsoleSecret, !Ref AWS::NoValue]]
          - Effect: Allow
            Action: sns:ListSubscriptionsByTopic
            Resource: !Ref AlarmTopic
          - Effect: Allow
            Action: lambda:GetAccountSettings
            Resource: "*"
          - !If
            - HasKey
            - Effect: Allow
              Action: kms:Decrypt
              Resource: !Ref SecretsKey
              Condition: {StringEquals: {"kms:ViaService": !Sub "secretsmanager.${AWS::Region}.amazonaws.com", "kms:EncryptionContext:SecretARN": [!Ref HelixSecret, !Ref WebhookSecret, !If [HasScim, !Ref ScimSecret, !Ref AWS::NoValue], !If [HasConsole, !Ref ConsoleSecret, !Ref AWS::NoValue]]}}
            - !Ref AWS::NoValue
          - !If
            - HasSigning
            - {Effect: Allow, Action: "kms:GetPublicKey", Resource: !Ref SigningKey}
            - !Ref AWS::NoValue
          - !If
            - HasBus
            - {Effect: Allow, Action: "events:DescribeEventBus", Resource: !Ref EventBus}
            - !Ref AWS::NoValue
          - !If
            - HasBus
            - {Effect: Allow, Action: "events:PutEvents", Resource: !Ref EventBus, Condition: {StringEquals: {"events:source": helixprov}}}
            - !Ref AWS::NoValue
          - !If
            - HasMail
            - {Effect: Allow, Action: "ses:GetEmailIdentity", Resource: !Sub "arn:${AWS::Partition}:ses:${AWS::Region}:${AWS::AccountId}:identity/*"}
            - !Ref AWS::NoValue
          - !If
            - HasMail
            - {Effect: Allow, Action: "ses:GetAccount", Resource: "*"}
            - !Ref AWS::NoValue
          - !If
            - HasHRSecret
            - {Effect: Allow, Action: "secretsmanager:DescribeSecret", Resource: !Ref HRSecret}
            - !Ref AWS::NoValue

Outputs:
  SenderPolicyArn:
    Value: !Ref SenderPolicy
  RosterSenderPolicyArn:
    Value: !Ref RosterSenderPolicy
  OperatorPolicyArn:
    Value: !Ref OperatorPolicy
