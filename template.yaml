AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: helixprov keeps the users of a BMC Helix Portal tenant in step with HR.

Parameters:
  HelixUrl:
    Type: String
    Description: The tenant's Portal address, such as https://tenant.onbmc.example.
    AllowedPattern: '^(https://[^\s/?#@]+|http://(127\.0\.0\.1|localhost|\[::1\])(:[0-9]+)?)(/[^\s?#]*)?$'
    ConstraintDescription: must begin with https://
  HelixSecretArn:
    Type: String
    Description: The complete ARN of the secret with the Helix access key.
    AllowedPattern: '^arn:[a-z-]+:secretsmanager:[a-z0-9-]+:[0-9]{12}:secret:\S+-[A-Za-z0-9]{6}$'
    ConstraintDescription: must be a secret's complete ARN, which ends in a hyphen and six characters
  DryRun:
    Type: String
    Description: Whether to only log what would be done.
    Default: "false"
    AllowedValues: ["true", "false"]
  TimeZone:
    Type: String
    Description: The IANA zone of dates that name none, and of the schedules.
    Default: UTC
    AllowedPattern: '^[A-Za-z0-9_+/-]+$'
  LoginPattern:
    Type: String
    Description: How logins are made, from {email}, {first}, {last}, {f} and {id}.
    Default: "{email}"
    AllowedPattern: '^[A-Za-z0-9._@+-]*(\{(email|first|last|f|id)\}[A-Za-z0-9._@+-]*)+$'
  AuthType:
    Type: String
    Description: The auth type of new accounts.
    Default: IMS_AUTH
    MinLength: 1
  ProtectedLogins:
    Type: String
    Description: Logins or addresses that are never changed or deleted, with commas between. A * stands for any text.
    Default: ""
    MaxLength: 2000
  RemovalLimit:
    Type: Number
    Description: How many deletions may happen in an hour before the rest wait for an operator. With 0, all wait.
    Default: 25
    MinValue: 0
    MaxValue: 5000
  RemovalDelayHours:
    Type: Number
    Description: The least time from HR's recording of a departure to the deletion, in which it can be taken back.
    Default: 0
    MinValue: 0
    MaxValue: 720
  MatchOn:
    Type: String
    Description: What must agree before an existing account is linked. Use address only if the tenant's names are useless.
    Default: address_and_name
    AllowedValues: [address_and_name, address]
  BulkPercent:
    Type: Number
    Description: The share of linked people whom one read of HR may remove without a review. With 100, no read is reviewed.
    Default: 10
    MinValue: 0
    MaxValue: 100
  HelixConcurrency:
    Type: Number
    Description: How many copies of each worker may run. Each makes up to five calls to Helix at a time.
    Default: 2
    MinValue: 2
    MaxValue: 50
  AuditSchedule:
    Type: String
    Description: When the full audit runs, as an EventBridge Scheduler expression.
    Default: cron(0 4 * * ? *)
    AllowedPattern: '^(cron|rate)\(.+\)$'
  AuditAlarmHours:
    Type: Number
    Description: How many hours without a full audit raise an alarm. Keep it above the schedule's longest gap.
    Default: 26
    MinValue: 1
    MaxValue: 168
  SignExports:
    Type: String
    Description: Whether a KMS key of the stack's signs the manifest of every export and certification.
    Default: "false"
    AllowedValues: ["true", "false"]
  RemovalTargetHours:
    Type: Number
    Description: How soon after the end of an employment its accounts must be gone, for the leaver to count as on time.
    Default: 24
    MinValue: 1
    MaxValue: 8760
  CertifySchedule:
    Type: String
    Description: When a certification starts by itself, as an EventBridge Scheduler expression. Empty means never.
    Default: ""
    AllowedPattern: '^((cron|rate)\(.+\))?$'
  CertifyDays:
    Type: Number
    Description: How many days after its start such a certification is due.
    Default: 21
    MinValue: 1
    MaxValue: 366
  AlarmEmail:
    Type: String
    Description: An address that is told of alarms. It must confirm its subscription.
    Default: ""
    AllowedPattern: '^([^\s@]+@[^\s@]+)?$'
  EventBusName:
    Type: String
    Description: An EventBridge bus of this account and region, such as default, that is told of each outcome. Empty means none.
    Default: ""
    AllowedPattern: '^[A-Za-z0-9/._-]*$'
    MaxLength: 256
    ConstraintDescription: must be a bus's name, and not its ARN
  Scim:
    Type: String
    Description: Whether to serve SCIM, so that Microsoft Entra ID or Okta can provision users.
    Default: "false"
    AllowedValues: ["true", "false"]
  ScimGraceHours:
    Type: Number
    Description: How long a user who is deactivated over SCIM keeps their account, so that a reactivation finds it whole.
    Default: 72
    MinValue: 0
    MaxValue: 720
  ConsoleIssuer:
    Type: String
    Description: The OpenID Connect issuer through which people sign in to the web console. Empty means no console.
    Default: ""
    AllowedPattern: '^((https://[^\s/?#@]+|http://(127\.0\.0\.1|localhost|\[::1\])(:[0-9]+)?)(/[^\s?#]*)?)?$'
    ConstraintDescription: must begin with https://
  ConsoleSecretArn:
    Type: String
    Description: The complete ARN of the secret with the console's client_id and client_secret.
    Default: ""
    AllowedPattern: '^(arn:[a-z-]+:secretsmanager:[a-z0-9-]+:[0-9]{12}:secret:\S+-[A-Za-z0-9]{6})?$'
    ConstraintDescription: must be a secret's complete ARN, which ends in a hyphen and six characters
  ConsoleReaders:
    Type: String
    Description: The roles or groups that may look in the console, with commas between. Empty means nobody.
    Default: ""
    MaxLength: 500
  ConsoleReviewers:
    Type: String
    Description: The roles or groups that may also decide reviews, with commas between. Empty means nobody.
    Default: ""
    MaxLength: 500
  ConsoleOperators:
    Type: String
    Description: The roles or groups that may do everything in the console, with commas between. Empty means nobody.
    Default: ""
    MaxLength: 500
  MailFrom:
    Type: String
    Description: The address that mail comes from. It or its domain must be verified in this region's SES. Empty means no mail.
    Default: ""
    AllowedPattern: '^([A-Za-z0-9._%+&=-]+@[A-Za-z0-9.-]+)?$'
    ConstraintDescription: must be one address, without a name
  ReviewMailTo:
    Type: String
    Description: The addresses that are told of new reviews, with commas between. Empty means none.
    Default: ""
    AllowedPattern: '^([A-Za-z0-9._%+&=-]+@[A-Za-z0-9.-]+(, *[A-Za-z0-9._%+&=-]+@[A-Za-z0-9.-]+){0,49})?$'
    MaxLength: 2000
    ConstraintDescription: must be up to 50 addresses, with commas between
  HRSystem:
    Type: String
    Description: The HR system that intake reads. Rosters work without one.
    Default: none
    AllowedValues: [none, bamboohr, hibob, successfactors, workday]
  HRUrl:
    Type: String
    Description: The address of the HR system's API or, for Workday, the whole address of the report.
    Default: ""
    AllowedPattern: '^((https://[^\s/?#@]+|http://(127\.0\.0\.1|localhost|\[::1\])(:[0-9]+)?)(/[^\s#]*)?)?$'
    ConstraintDescription: must begin with https://
  HRSchedule:
    Type: String
    Description: When everyone in the HR system is read, in TimeZone.
    Default: cron(15 4 * * ? *) # after any hour that daylight saving skips
    AllowedPattern: '^(cron|rate)\(.+\)$'
  HRSecretArn:
    Type: String
    Description: The complete ARN of the secret with the HR system's credentials.
    Default: ""
    AllowedPattern: '^(arn:[a-z-]+:secretsmanager:[a-z0-9-]+:[0-9]{12}:secret:\S+-[A-Za-z0-9]{6})?$'
    ConstraintDescription: must be a secret's complete ARN, which ends in a hyphen and six characters
  Scope:
    Type: String
    Description: Who in HR's records gets an account, such as department in ["IT", "SRE"]. Empty means nobody.
    Default: ""
    MaxLength: 2000
  OnLeavingScope:
    Type: String
    Description: What becomes of an account that the Scope granted, when its holder leaves the Scope.
    Default: delete
    AllowedValues: [delete, review, keep]
  RosterDateOrder:
    Type: String
    Description: The order in a roster's dates such as 01/02/2026. Empty means that each file must show it.
    Default: ""
    AllowedValues: ["", dmy, mdy]
  RosterEncoding:
    Type: String
    Description: The code page of rosters that are not Unicode, such as windows-1250. Empty means the likeliest.
    Default: ""
    MaxLength: 40
  RosterColumns:
    Type: String
    Description: Headers that are not recognised by themselves, as in id=Staff No;email=Mail.
    Default: ""
    MaxLength: 500
  RosterSources:
    Type: String
    Description: Further companies whose rosters have ids of their own, as in acme,sub(date-order=dmy;id=Staff No). Each uploads to the folder of its name.
    Default: ""
    AllowedPattern: '^(([A-Za-z0-9][A-Za-z0-9_-]{0,39})( *\([^()]*\))?(, *([A-Za-z0-9][A-Za-z0-9_-]{0,39})( *\([^()]*\))?)*)?$'
    MaxLength: 2000
    ConstraintDescription: must be names of up to 40 letters, digits, - and _, with commas between, each perhaps with settings in one pair of brackets
  RosterRetentionDays:
    Type: Number
    Description: How long uploaded rosters and their reports are kept.
    Default: 30
    MinValue: 15
  AuditRetentionDays:
    Type: Number
    Description: How long exports are kept.
    Default: 2557
    MinValue: 8
  HistoryDays:
    Type: Number
    Description: How long the ledger keeps each history entry.
    Default: 400
    MinValue: 8
  LogRetentionDays:
    Type: Number
    Description: How long logs are kept.
    Default: 90
    AllowedValues: [7, 14, 30, 60, 90, 180, 365, 400, 731, 1827, 3653]
  SubnetIds:
    Type: String
    Description: Private subnets, with commas between, for the functions that call Helix. Empty means no VPC.
    Default: ""
    AllowedPattern: '^(subnet-[0-9a-f]+(,subnet-[0-9a-f]+)*)?$'
  SecurityGroupIds:
    Type: String
    Description: The security groups of those functions, with commas between.
    Default: ""
    AllowedPattern: '^(sg-[0-9a-f]+(,sg-[0-9a-f]+)*)?$'
  IntakeInVpc:
    Type: String
    Description: Whether intake runs in those subnets too, so that HR sees their outbound address. They must reach the HR system.
    Default: "false"
    AllowedValues: ["true", "false"]
  PermissionsBoundaryArn:
    Type: String
    Description: The permissions boundary of every role that the stack makes.
    Default: ""
    AllowedPattern: '^(arn:[a-z-]+:iam::([0-9]{12}|aws):policy/\S+)?$'
  SecretsKmsKeyArn:
    Type: String
    Description: Your own KMS key, which encrypts the stack's secrets and may encrypt yours.
    Default: ""
    AllowedPattern: '^(arn:[a-z-]+:kms:[a-z0-9-]+:[0-9]{12}:key/\S+)?$'
    ConstraintDescription: must be a key's ARN, and not an alias

Rules:
  SubnetsNeedSecurityGroups:
    Assertions:
      - Assert: !Or
          - !And [!Equals [!Ref SubnetIds, ""], !Equals [!Ref SecurityGroupIds, ""]]
          - !And [!Not [!Equals [!Ref SubnetIds, ""]], !Not [!Equals [!Ref SecurityGroupIds, ""]]]
        AssertDescription: Give both SubnetIds and SecurityGroupIds, or neither.
  IntakeInVpcNeedsSubnets:
    RuleCondition: !Equals [!Ref IntakeInVpc, "true"]
    Assertions:
      - Assert: !Not [!Equals [!Ref SubnetIds, ""]]
        AssertDescription: IntakeInVpc needs SubnetIds and SecurityGroupIds.
  HRSystemNeedsItsSettings:
    RuleCondition: !Not [!Equals [!Ref HRSystem, none]]
    Assertions:
      - Assert: !Not [!Equals [!Ref HRUrl, ""]]
        AssertDescription: HRSystem needs HRUrl.
      - Assert: !Not [!Equals [!Ref HRSecretArn, ""]]
        AssertDescription: HRSystem needs HRSecretArn.
  ConsoleNeedsItsSecret:
    RuleCondition: !Not [!Equals [!Ref ConsoleIssuer, ""]]
    Assertions:
      - Assert: !Not [!Equals [!Ref ConsoleSecretArn, ""]]
        AssertDescription: ConsoleIssuer needs ConsoleSecretArn.
  ReviewMailNeedsASender:
    RuleCondition: !Not [!Equals [!Ref ReviewMailTo, ""]]
    Assertions:
      - Assert: !Not [!Equals [!Ref MailFrom, ""]]
        AssertDescription: ReviewMailTo needs MailFrom.

Conditions:
  HasBus: !Not [!Equals [!Ref EventBusName, ""]]
  HasScim: !Equals [!Ref Scim, "true"]
  HasConsole: !And [!Not [!Equals [!Ref ConsoleIssuer, ""]], !Not [!Equals [!Ref ConsoleSecretArn, ""]]]
  HasMail: !Not [!Equals [!Ref MailFrom, ""]]
  HasCertifySchedule: !Not [!Equals [!Ref CertifySchedule, ""]]
  HasSigning: !Equals [!Ref SignExports, "true"]
  HasHRSystem: !Not [!Equals [!Ref HRSystem, none]]
  HasHRWebhook: !Or [!Equals [!Ref HRSystem, bamboohr], !Equals [!Ref HRSystem, hibob]]
  HasSuccessFactors: !Equals [!Ref HRSystem, successfactors]
  HasHRSecret: !Not [!Equals [!Ref HRSecretArn, ""]]
  InVpc: !And [!Not [!Equals [!Ref SubnetIds, ""]], !Not [!Equals [!Ref SecurityGroupIds, ""]]]
  HasIntakeInVpc: !And [!Condition InVpc, !Equals [!Ref IntakeInVpc, "true"]]
  HasBoundary: !Not [!Equals [!Ref PermissionsBoundaryArn, ""]]
  HasKey: !Not [!Equals [!Ref SecretsKmsKeyArn, ""]]
  HasHRSecretAndKey: !And [!Condition HasHRSecret, !Condition HasKey]
  HasWorkdaySecret: !And [!Condition HasHRSecret, !Equals [!Ref HRSystem, workday]]
  HasWorkdaySecretAndKey: !And [!Condition HasWorkdaySecret, !Condition HasKey]

Globals:
  Function:
    Runtime: provided.al2023
    Architectures: [arm64]
    Handler: bootstrap
    MemorySize: 256
    Environment:
      Variables:
        STACK_NAME: !Ref AWS::StackName

# Each function has a role of its own making, because the roles that SAM makes
# may read every queue and write to every log in the account. In a VPC, Lambda
# needs a role to manage network interfaces, which the function's own code is denied.
Resources:

  # What is stored. These keep their logical ids, and outlive a stack that was created whole.

  Ledger:
    Type: AWS::DynamoDB::Table
    DeletionPolicy: Retain # even on creation, whose rollback would fail on the protected table
    UpdateReplacePolicy: Retain
    Properties:
      DeletionProtectionEnabled: true
      BillingMode: PAY_PER_REQUEST
      PointInTimeRecoverySpecification: {PointInTimeRecoveryEnabled: true}
      TimeToLiveSpecification: {AttributeName: expires_at, Enabled: true}
      StreamSpecification: !If [HasBus, {StreamViewType: NEW_IMAGE}, !Ref AWS::NoValue]
      AttributeDefinitions:
        - {AttributeName: pk, AttributeType: S}
        - {AttributeName: sk, AttributeType: S}
        - {AttributeName: due_list, AttributeType: S}
        - {AttributeName: due_at, AttributeType: S}
      KeySchema:
        - {AttributeName: pk, KeyType: HASH}
        - {AttributeName: sk, KeyType: RANGE}
      GlobalSecondaryIndexes:
        - IndexName: due
          KeySchema:
            - {AttributeName: due_list, KeyType: HASH}
            - {AttributeName: due_at, KeyType: RANGE}
          Projection: {ProjectionType: INCLUDE, NonKeyAttributes: [due_queue, person_id, revision]}

  AuditBucket:
    Type: AWS::S3::Bucket
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      VersioningConfiguration: {Status: Enabled}
      OwnershipControls: {Rules: [{ObjectOwnership: BucketOwnerEnforced}]}
      PublicAccessBlockConfiguration: {BlockPublicAcls: true, BlockPublicPolicy: true, IgnorePublicAcls: true, RestrictPublicBuckets: true}
      BucketEncryption:
        ServerSideEncryptionConfiguration: [{ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}}]
      LifecycleConfiguration:
        Rules:
          - Status: Enabled
            ExpirationInDays: !Ref AuditRetentionDays
            NoncurrentVersionExpiration: {NoncurrentDays: 30}
            AbortIncompleteMultipartUpload: {DaysAfterInitiation: 1}

  AuditBucketPolicy:
    Type: AWS::S3::BucketPolicy
    Properties:
      Bucket: !Ref AuditBucket
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Sid: TlsOnly
            Effect: Deny
            Principal: "*"
            Action: s3:*
            Resource: [!GetAtt AuditBucket.Arn, !Sub "${AuditBucket.Arn}/*"]
            Condition: {Bool: {aws:SecureTransport: "false"}}

  SigningKey:
    Type: AWS::KMS::Key
    Condition: HasSigning
    DeletionPolicy: RetainExceptOnCreate # old signatures need its public half
    UpdateReplacePolicy: Retain
    Properties:
      Description: !Sub "Signs the exports of the helixprov stack ${AWS::StackName}."
      KeySpec: ECC_NIST_P256
      KeyUsage: SIGN_VERIFY
      # The right to sign is here and not in the role, so that it can be denied to all others, administrators included.
      KeyPolicy:
        Version: "2012-10-17"
        Statement:
          - {Sid: IamPoliciesApply, Effect: Allow, Principal: {AWS: !Sub "arn:${AWS::Partition}:iam::${AWS::AccountId}:root"}, Action: "kms:*", Resource: "*"}
          - {Sid: TheAuditSigns, Effect: Allow, Principal: {AWS: !GetAtt AuditSearchRole.Arn}, Action: "kms:Sign", Resource: "*"}
          - {Sid: NobodyElseSigns, Effect: Deny, Principal: {AWS: "*"}, Action: "kms:Sign", Resource: "*", Condition: {ArnNotEquals: {"aws:PrincipalArn": !GetAtt AuditSearchRole.Arn}}}

  RosterBucket:
    Type: AWS::S3::Bucket
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    DependsOn: IntakeQueuePolicy # S3 tries the queue as it sets the notification
    Properties:
      VersioningConfiguration: {Status: Enabled}
      OwnershipControls: {Rules: [{ObjectOwnership: BucketOwnerEnforced}]}
      PublicAccessBlockConfiguration: {BlockPublicAcls: true, BlockPublicPolicy: true, IgnorePublicAcls: true, RestrictPublicBuckets: true}
      BucketEncryption:
        ServerSideEncryptionConfiguration: [{ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}}]
      LifecycleConfiguration:
        Rules:
          - Status: Enabled
            ExpirationInDays: !Ref RosterRetentionDays
            NoncurrentVersionExpiration: {NoncurrentDays: 2} # from its expiry, or for intake to read it if it is overwritten
            AbortIncompleteMultipartUpload: {DaysAfterInitiation: 1}
      NotificationConfiguration:
        QueueConfigurations: [{Event: "s3:ObjectCreated:*", Queue: !GetAtt IntakeQueue.Arn}]

  RosterBucketPolicy:
    Type: AWS::S3::BucketPolicy
    Properties:
      Bucket: !Ref RosterBucket
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Sid: TlsOnly
            Effect: Deny
            Principal: "*"
            Action: s3:*
            Resource: [!GetAtt RosterBucket.Arn, !Sub "${RosterBucket.Arn}/*"]
            Condition: {Bool: {aws:SecureTransport: "false"}}

  # The pages of a read of HR that takes several invocations. Only intake may use it, so no sender of rosters
  # can plant a page. It has no versions, so what intake deletes is gone.
  ReadBucket:
    Type: AWS::S3::Bucket
    Condition: HasSuccessFactors
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      OwnershipControls: {Rules: [{ObjectOwnership: BucketOwnerEnforced}]}
      PublicAccessBlockConfiguration: {BlockPublicAcls: true, BlockPublicPolicy: true, IgnorePublicAcls: true, RestrictPublicBuckets: true}
      BucketEncryption:
        ServerSideEncryptionConfiguration: [{ServerSideEncryptionByDefault: {SSEAlgorithm: AES256}}]
      LifecycleConfiguration:
        Rules: [{Status: Enabled, ExpirationInDays: 1}] # for what a crash leaves behind

  ReadBucketPolicy:
    Type: AWS::S3::BucketPolicy
    Condition: HasSuccessFactors
    Properties:
      Bucket: !Ref ReadBucket
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - Sid: TlsOnly
            Effect: Deny
            Principal: "*"
            Action: s3:*
            Resource: [!GetAtt ReadBucket.Arn, !Sub "${ReadBucket.Arn}/*"]
            Condition: {Bool: {aws:SecureTransport: "false"}}
          - Sid: OnlyIntake
            Effect: Deny
            Principal: "*"
            Action: ["s3:GetObject", "s3:PutObject"]
            Resource: !Sub "${ReadBucket.Arn}/*"
            Condition: {ArnNotEquals: {"aws:PrincipalArn": !GetAtt IntakeRole.Arn}}

  DeadLetterQueue:
    Type: AWS::SQS::Queue
    DeletionPolicy: RetainExceptOnCreate
    UpdateReplacePolicy: Retain
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600
      MaximumMessageSize: 1048576

  # The functions dead-letter a message themselves after 30 hours of retries.
  # The redrive policy is for one that they cannot settle, and allows for more
  # receives than those hours take, and for fewer than fit in half the retention.

  OnboardQueue:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600
      MaximumMessageSize: 262144
      VisibilityTimeout: 720
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetterQueue.Arn, maxReceiveCount: 400}

  UpdateQueue:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600
      MaximumMessageSize: 262144
      VisibilityTimeout: 720
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetterQueue.Arn, maxReceiveCount: 400}

  OffboardQueue:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600
      MaximumMessageSize: 262144
      VisibilityTimeout: 720
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetterQueue.Arn, maxReceiveCount: 400}

  AuditQueue:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600
      MaximumMessageSize: 262144
      VisibilityTimeout: 5400
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetterQueue.Arn, maxReceiveCount: 110}

  IntakeQueue:
    Type: AWS::SQS::Queue
    Properties:
      SqsManagedSseEnabled: true
      MessageRetentionPeriod: 1209600
      MaximumMessageSize: 262144
      VisibilityTimeout: 5400
      RedrivePolicy: {deadLetterTargetArn: !GetAtt DeadLetterQueue.Arn, maxReceiveCount: 110}

  OnboardQueuePolicy:
    Type: AWS::SQS::QueuePolicy
    Properties:
      Queues: [!Ref OnboardQueue]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - {Sid: TlsOnly, Effect: Deny, Principal: "*", Action: "sqs:*", Resource: !GetAtt OnboardQueue.Arn, Condition: {Bool: {"aws:SecureTransport": "false"}}}

  UpdateQueuePolicy:
    Type: AWS::SQS::QueuePolicy
    Properties:
      Queues: [!Ref UpdateQueue]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - {Sid: TlsOnly, Effect: Deny, Principal: "*", Action: "sqs:*", Resource: !GetAtt UpdateQueue.Arn, Condition: {Bool: {"aws:SecureTransport": "false"}}}

  OffboardQueuePolicy:
    Type: AWS::SQS::QueuePolicy
    Properties:
      Queues: [!Ref OffboardQueue]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - {Sid: TlsOnly, Effect: Deny, Principal: "*", Action: "sqs:*", Resource: !GetAtt OffboardQueue.Arn, Condition: {Bool: {"aws:SecureTransport": "false"}}}

  AuditQueuePolicy:
    Type: AWS::SQS::QueuePolicy
    Properties:
      Queues: [!Ref AuditQueue]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - {Sid: TlsOnly, Effect: Deny, Principal: "*", Action: "sqs:*", Resource: !GetAtt AuditQueue.Arn, Condition: {Bool: {"aws:SecureTransport": "false"}}}

  IntakeQueuePolicy:
    Type: AWS::SQS::QueuePolicy
    Properties:
      Queues: [!Ref IntakeQueue]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - {Sid: TlsOnly, Effect: Deny, Principal: "*", Action: "sqs:*", Resource: !GetAtt IntakeQueue.Arn, Condition: {Bool: {"aws:SecureTransport": "false"}}}
          # Naming the bucket here would be circular, so intake checks the name.
          - Sid: Rosters
            Effect: Allow
            Principal: {Service: s3.amazonaws.com}
            Action: sqs:SendMessage
            Resource: !GetAtt IntakeQueue.Arn
            Condition: {StringEquals: {"aws:SourceAccount": !Ref AWS::AccountId}}

  DeadLetterQueuePolicy:
    Type: AWS::SQS::QueuePolicy
    Properties:
      Queues: [!Ref DeadLetterQueue]
      PolicyDocument:
        Version: "2012-10-17"
        Statement:
          - {Sid: TlsOnly, Effect: Deny, Principal: "*", Action: "sqs:*", Resource: !GetAtt DeadLetterQueue.Arn, Condition: {Bool: {"aws:SecureTransport": "false"}}}

  # The workers.

  OnboardFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile, ContextPath: ., WorkingDirectory: .}
    Properties:
      Description: Gives joiners an account.
      CodeUri: functions/onboard
      Timeout: 120
      Role: !GetAtt OnboardRole.Arn
      VpcConfig: !If [InVpc, {SubnetIds: !Split [",", !Ref SubnetIds], SecurityGroupIds: !Split [",", !Ref SecurityGroupIds]}, !Ref AWS::NoValue]
      LoggingConfig: {LogGroup: !Ref OnboardLogs}
      Environment:
        Variables:
          HELIX_URL: !Ref HelixUrl
          HELIX_SECRET_ARN: !Ref HelixSecretArn
          LEDGER_TABLE: !Ref Ledger
          ONBOARD_QUEUE_URL: !Ref OnboardQueue
          INTAKE_QUEUE_URL: !Ref IntakeQueue
          DEAD_LETTER_QUEUE_URL: !Ref DeadLetterQueue
          DRY_RUN: !Ref DryRun
          TIME_ZONE: !Ref TimeZone
          LOGIN_PATTERN: !Ref LoginPattern
          AUTH_TYPE: !Ref AuthType
          PROTECTED_LOGINS: !Ref ProtectedLogins
          REMOVAL_LIMIT: !Ref RemovalLimit
          REMOVAL_DELAY_HOURS: !Ref RemovalDelayHours
          MATCH_ON: !Ref MatchOn
          ON_LEAVING_SCOPE: !Ref OnLeavingScope
          HISTORY_DAYS: !Ref HistoryDays
          AUDIT_BUCKET: !Ref AuditBucket
      Events:
        Queue:
          Type: SQS
          Properties:
            Queue: !GetAtt OnboardQueue.Arn
            BatchSize: 10
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: {MaximumConcurrency: !Ref HelixConcurrency}

  OnboardLogs:
    Type: AWS::Logs::LogGroup
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  OnboardRole:
    Type: AWS::IAM::Role
    Properties:
      PermissionsBoundary: !If [HasBoundary, !Ref PermissionsBoundaryArn, !Ref AWS::NoValue]
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      Policies:
        - PolicyName: function
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ChangeMessageVisibility"]
                Resource: !GetAtt OnboardQueue.Arn
              - Effect: Allow
                Action: sqs:SendMessage
                Resource: [!GetAtt IntakeQueue.Arn, !GetAtt DeadLetterQueue.Arn]
              - Effect: Allow
                Action: ["dynamodb:GetItem", "dynamodb:BatchGetItem", "dynamodb:PutItem", "dynamodb:UpdateItem", "dynamodb:DeleteItem", "dynamodb:ConditionCheckItem"]
                Resource: !GetAtt Ledger.Arn
              - Effect: Allow # to tell a lost ledger from a new one
                Action: s3:ListBucket
                Resource: !GetAtt AuditBucket.Arn
              - Effect: Allow
                Action: s3:GetObject
                Resource: !Sub "${AuditBucket.Arn}/audits/*/manifest.json"
              - Effect: Allow
                Action: secretsmanager:GetSecretValue
                Resource: !Ref HelixSecretArn
              - Effect: Allow
                Action: ["logs:CreateLogStream", "logs:PutLogEvents"]
                Resource: !GetAtt OnboardLogs.Arn
              - !If
                - HasKey
                - Effect: Allow
                  Action: kms:Decrypt
                  Resource: !Ref SecretsKmsKeyArn
                  Condition: {StringEquals: {"kms:ViaService": !Sub "secretsmanager.${AWS::Region}.amazonaws.com", "kms:EncryptionContext:SecretARN": !Ref HelixSecretArn}}
                - !Ref AWS::NoValue
              - !If [InVpc, {Effect: Allow, Action: ["ec2:CreateNetworkInterface", "ec2:DescribeNetworkInterfaces", "ec2:DescribeSubnets", "ec2:DeleteNetworkInterface", "ec2:AssignPrivateIpAddresses", "ec2:UnassignPrivateIpAddresses"], Resource: "*"}, !Ref AWS::NoValue]
              - !If [InVpc, {Effect: Deny, Action: "ec2:*", Resource: "*", Condition: {"Null": {"lambda:SourceFunctionArn": "false"}}}, !Ref AWS::NoValue]

  UpdateFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile, ContextPath: ., WorkingDirectory: .}
    Properties:
      Description: Applies movers' changes.
      CodeUri: functions/update
      Timeout: 120
      Role: !GetAtt UpdateRole.Arn
      VpcConfig: !If [InVpc, {SubnetIds: !Split [",", !Ref SubnetIds], SecurityGroupIds: !Split [",", !Ref SecurityGroupIds]}, !Ref AWS::NoValue]
      LoggingConfig: {LogGroup: !Ref UpdateLogs}
      Environment:
        Variables:
          HELIX_URL: !Ref HelixUrl
          HELIX_SECRET_ARN: !Ref HelixSecretArn
          LEDGER_TABLE: !Ref Ledger
          UPDATE_QUEUE_URL: !Ref UpdateQueue
          DEAD_LETTER_QUEUE_URL: !Ref DeadLetterQueue
          DRY_RUN: !Ref DryRun
          TIME_ZONE: !Ref TimeZone
          LOGIN_PATTERN: !Ref LoginPattern
          AUTH_TYPE: !Ref AuthType
          PROTECTED_LOGINS: !Ref ProtectedLogins
          REMOVAL_LIMIT: !Ref RemovalLimit
          REMOVAL_DELAY_HOURS: !Ref RemovalDelayHours
          MATCH_ON: !Ref MatchOn
          ON_LEAVING_SCOPE: !Ref OnLeavingScope
          HISTORY_DAYS: !Ref HistoryDays
          AUDIT_BUCKET: !Ref AuditBucket
      Events:
        Queue:
          Type: SQS
          Properties:
            Queue: !GetAtt UpdateQueue.Arn
            BatchSize: 10
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: {MaximumConcurrency: !Ref HelixConcurrency}

  UpdateLogs:
    Type: AWS::Logs::LogGroup
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  UpdateRole:
    Type: AWS::IAM::Role
    Properties:
      PermissionsBoundary: !If [HasBoundary, !Ref PermissionsBoundaryArn, !Ref AWS::NoValue]
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      Policies:
        - PolicyName: function
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ChangeMessageVisibility"]
                Resource: !GetAtt UpdateQueue.Arn
              - Effect: Allow
                Action: sqs:SendMessage
                Resource: !GetAtt DeadLetterQueue.Arn
              - Effect: Allow
                Action: ["dynamodb:GetItem", "dynamodb:BatchGetItem", "dynamodb:PutItem", "dynamodb:UpdateItem", "dynamodb:DeleteItem", "dynamodb:ConditionCheckItem"]
                Resource: !GetAtt Ledger.Arn
              - Effect: Allow # to tell a lost ledger from a new one
                Action: s3:ListBucket
                Resource: !GetAtt AuditBucket.Arn
              - Effect: Allow
                Action: s3:GetObject
                Resource: !Sub "${AuditBucket.Arn}/audits/*/manifest.json"
              - Effect: Allow
                Action: secretsmanager:GetSecretValue
                Resource: !Ref HelixSecretArn
              - Effect: Allow
                Action: ["logs:CreateLogStream", "logs:PutLogEvents"]
                Resource: !GetAtt UpdateLogs.Arn
              - !If
                - HasKey
                - Effect: Allow
                  Action: kms:Decrypt
                  Resource: !Ref SecretsKmsKeyArn
                  Condition: {StringEquals: {"kms:ViaService": !Sub "secretsmanager.${AWS::Region}.amazonaws.com", "kms:EncryptionContext:SecretARN": !Ref HelixSecretArn}}
                - !Ref AWS::NoValue
              - !If [InVpc, {Effect: Allow, Action: ["ec2:CreateNetworkInterface", "ec2:DescribeNetworkInterfaces", "ec2:DescribeSubnets", "ec2:DeleteNetworkInterface", "ec2:AssignPrivateIpAddresses", "ec2:UnassignPrivateIpAddresses"], Resource: "*"}, !Ref AWS::NoValue]
              - !If [InVpc, {Effect: Deny, Action: "ec2:*", Resource: "*", Condition: {"Null": {"lambda:SourceFunctionArn": "false"}}}, !Ref AWS::NoValue]

  OffboardFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile, ContextPath: ., WorkingDirectory: .}
    Properties:
      Description: Deletes leavers' accounts.
      CodeUri: functions/offboard
      Timeout: 120
      Role: !GetAtt OffboardRole.Arn
      VpcConfig: !If [InVpc, {SubnetIds: !Split [",", !Ref SubnetIds], SecurityGroupIds: !Split [",", !Ref SecurityGroupIds]}, !Ref AWS::NoValue]
      LoggingConfig: {LogGroup: !Ref OffboardLogs}
      Environment:
        Variables:
          HELIX_URL: !Ref HelixUrl
          HELIX_SECRET_ARN: !Ref HelixSecretArn
          LEDGER_TABLE: !Ref Ledger
          OFFBOARD_QUEUE_URL: !Ref OffboardQueue
          INTAKE_QUEUE_URL: !Ref IntakeQueue
          DEAD_LETTER_QUEUE_URL: !Ref DeadLetterQueue
          DRY_RUN: !Ref DryRun
          TIME_ZONE: !Ref TimeZone
          LOGIN_PATTERN: !Ref LoginPattern
          AUTH_TYPE: !Ref AuthType
          PROTECTED_LOGINS: !Ref ProtectedLogins
          REMOVAL_LIMIT: !Ref RemovalLimit
          REMOVAL_DELAY_HOURS: !Ref RemovalDelayHours
          MATCH_ON: !Ref MatchOn
          ON_LEAVING_SCOPE: !Ref OnLeavingScope
          HISTORY_DAYS: !Ref HistoryDays
          AUDIT_BUCKET: !Ref AuditBucket
      Events:
        Queue:
          Type: SQS
          Properties:
            Queue: !GetAtt OffboardQueue.Arn
            BatchSize: 10
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: {MaximumConcurrency: !Ref HelixConcurrency}

  OffboardLogs:
    Type: AWS::Logs::LogGroup
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  OffboardRole:
    Type: AWS::IAM::Role
    Properties:
      PermissionsBoundary: !If [HasBoundary, !Ref PermissionsBoundaryArn, !Ref AWS::NoValue]
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      Policies:
        - PolicyName: function
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ChangeMessageVisibility"]
                Resource: !GetAtt OffboardQueue.Arn
              - Effect: Allow
                Action: sqs:SendMessage
                Resource: [!GetAtt IntakeQueue.Arn, !GetAtt DeadLetterQueue.Arn]
              - Effect: Allow
                Action: ["dynamodb:GetItem", "dynamodb:BatchGetItem", "dynamodb:PutItem", "dynamodb:UpdateItem", "dynamodb:DeleteItem", "dynamodb:ConditionCheckItem"]
                Resource: !GetAtt Ledger.Arn
              - Effect: Allow # to tell a lost ledger from a new one
                Action: s3:ListBucket
                Resource: !GetAtt AuditBucket.Arn
              - Effect: Allow
                Action: s3:GetObject
                Resource: !Sub "${AuditBucket.Arn}/audits/*/manifest.json"
              - Effect: Allow
                Action: secretsmanager:GetSecretValue
                Resource: !Ref HelixSecretArn
              - Effect: Allow
                Action: ["logs:CreateLogStream", "logs:PutLogEvents"]
                Resource: !GetAtt OffboardLogs.Arn
              - !If
                - HasKey
                - Effect: Allow
                  Action: kms:Decrypt
                  Resource: !Ref SecretsKmsKeyArn
                  Condition: {StringEquals: {"kms:ViaService": !Sub "secretsmanager.${AWS::Region}.amazonaws.com", "kms:EncryptionContext:SecretARN": !Ref HelixSecretArn}}
                - !Ref AWS::NoValue
              - !If [InVpc, {Effect: Allow, Action: ["ec2:CreateNetworkInterface", "ec2:DescribeNetworkInterfaces", "ec2:DescribeSubnets", "ec2:DeleteNetworkInterface", "ec2:AssignPrivateIpAddresses", "ec2:UnassignPrivateIpAddresses"], Resource: "*"}, !Ref AWS::NoValue]
              - !If [InVpc, {Effect: Deny, Action: "ec2:*", Resource: "*", Condition: {"Null": {"lambda:SourceFunctionArn": "false"}}}, !Ref AWS::NoValue]

  # Release has no failure destination: a failed run leaves its records due for
  # the next minute's, and an alarm watches its errors.

  ReleaseFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile, ContextPath: ., WorkingDirectory: .}
    Properties:
      Description: Queues the people whose next step has come due.
      CodeUri: functions/release
      Timeout: 55
      Role: !GetAtt ReleaseRole.Arn
      LoggingConfig: {LogGroup: !Ref ReleaseLogs}
      Environment:
        Variables:
          LEDGER_TABLE: !Ref Ledger
          ONBOARD_QUEUE_URL: !Ref OnboardQueue
          UPDATE_QUEUE_URL: !Ref UpdateQueue
          OFFBOARD_QUEUE_URL: !Ref OffboardQueue
          INTAKE_QUEUE_URL: !Ref IntakeQueue
          DRY_RUN: !Ref DryRun
          TIME_ZONE: !Ref TimeZone
          HR_SYSTEM: !Ref HRSystem
          HR_SCHEDULE: !Ref HRSchedule
      EventInvokeConfig: {MaximumRetryAttempts: 0, MaximumEventAgeInSeconds: 60}
      Events:
        EveryMinute:
          Type: ScheduleV2
          Properties:
            PermissionsBoundary: !If [HasBoundary, !Ref PermissionsBoundaryArn, !Ref AWS::NoValue]
            Name: !Sub "${AWS::StackName}-release"
            ScheduleExpression: rate(1 minute)

  ReleaseLogs:
    Type: AWS::Logs::LogGroup
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  ReleaseRole:
    Type: AWS::IAM::Role
    Properties:
      PermissionsBoundary: !If [HasBoundary, !Ref PermissionsBoundaryArn, !Ref AWS::NoValue]
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      Policies:
        - PolicyName: function
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: sqs:SendMessage
                Resource: [!GetAtt OnboardQueue.Arn, !GetAtt UpdateQueue.Arn, !GetAtt OffboardQueue.Arn, !GetAtt IntakeQueue.Arn]
              - Effect: Allow
                Action: ["dynamodb:GetItem", "dynamodb:Query", "dynamodb:Scan", "dynamodb:UpdateItem"]
                Resource: !GetAtt Ledger.Arn
              - Effect: Allow
                Action: ["dynamodb:PutItem", "dynamodb:DeleteItem"]
                Resource: !GetAtt Ledger.Arn
                Condition: {"ForAllValues:StringLike": {"dynamodb:LeadingKeys": ["index*", "lead#*"]}} # no record, link or history
              - Effect: Allow
                Action: dynamodb:Query
                Resource: !Sub "${Ledger.Arn}/index/due"
              - Effect: Allow
                Action: ["logs:CreateLogStream", "logs:PutLogEvents"]
                Resource: !GetAtt ReleaseLogs.Arn

  # The audit.

  AuditSearchFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile, ContextPath: ., WorkingDirectory: .}
    Properties:
      Description: Exports the tenant's users, compares them with the ledger, and starts and closes certifications.
      CodeUri: functions/audit-search
      Timeout: 900
      MemorySize: 1769 # for a whole core; a million people need less than 512 MiB
      Role: !GetAtt AuditSearchRole.Arn
      VpcConfig: !If [InVpc, {SubnetIds: !Split [",", !Ref SubnetIds], SecurityGroupIds: !Split [",", !Ref SecurityGroupIds]}, !Ref AWS::NoValue]
      LoggingConfig: {LogGroup: !Ref AuditSearchLogs}
      Environment:
        Variables:
          HELIX_URL: !Ref HelixUrl
          HELIX_SECRET_ARN: !Ref HelixSecretArn
          LEDGER_TABLE: !Ref Ledger
          AUDIT_QUEUE_URL: !Ref AuditQueue
          DEAD_LETTER_QUEUE_URL: !Ref DeadLetterQueue
          AUDIT_BUCKET: !Ref AuditBucket
          SIGNING_KEY_ARN: !If [HasSigning, !GetAtt SigningKey.Arn, !Ref AWS::NoValue]
          PROTECTED_LOGINS: !Ref ProtectedLogins
          TIME_ZONE: !Ref TimeZone
          REMOVAL_TARGET_HOURS: !Ref RemovalTargetHours
          CERTIFY_DAYS: !Ref CertifyDays
          HISTORY_DAYS: !Ref HistoryDays
          OFFBOARD_QUEUE_URL: !Ref OffboardQueue
      EphemeralStorage: {Size: 4096}
      EventInvokeConfig:
        MaximumRetryAttempts: 2
        DestinationConfig:
          OnFailure: {Type: SQS, Destination: !GetAtt DeadLetterQueue.Arn}
      Events:
        Queue:
          Type: SQS
          Properties:
            Queue: !GetAtt AuditQueue.Arn
            BatchSize: 1
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: {MaximumConcurrency: 2}
        Schedule:
          Type: ScheduleV2
          Properties:
            PermissionsBoundary: !If [HasBoundary, !Ref PermissionsBoundaryArn, !Ref AWS::NoValue]
            Name: !Sub "${AWS::StackName}-audit"
            ScheduleExpression: !Ref AuditSchedule
            ScheduleExpressionTimezone: !Ref TimeZone
            Input: '{"type":"audit-search","source":"schedule","id":"<aws.scheduler.scheduled-time>"}'
        Certify:
          Type: ScheduleV2
          Properties:
            PermissionsBoundary: !If [HasBoundary, !Ref PermissionsBoundaryArn, !Ref AWS::NoValue]
            Name: !Sub "${AWS::StackName}-certify"
            State: !If [HasCertifySchedule, ENABLED, DISABLED]
            ScheduleExpression: !If [HasCertifySchedule, !Ref CertifySchedule, rate(90 days)]
            ScheduleExpressionTimezone: !Ref TimeZone
            Input: '{"certify":{"format":1,"scheduled":"<aws.scheduler.scheduled-time>"}}'

  AuditSearchLogs:
    Type: AWS::Logs::LogGroup
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  AuditSearchRole:
    Type: AWS::IAM::Role
    Properties:
      PermissionsBoundary: !If [HasBoundary, !Ref PermissionsBoundaryArn, !Ref AWS::NoValue]
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      Policies:
        - PolicyName: function
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ChangeMessageVisibility"]
                Resource: !GetAtt AuditQueue.Arn
              - Effect: Allow
                Action: sqs:SendMessage
                Resource: [!GetAtt OffboardQueue.Arn, !GetAtt DeadLetterQueue.Arn]
              - Effect: Allow
                Action: ["dynamodb:GetItem", "dynamodb:BatchGetItem", "dynamodb:Query", "dynamodb:Scan", "dynamodb:PutItem", "dynamodb:UpdateItem", "dynamodb:DeleteItem", "dynamodb:BatchWriteItem"]
                Resource: !GetAtt Ledger.Arn
              - Effect: Allow
                Action: ["s3:GetObject", "s3:PutObject"]
                Resource: [!Sub "${AuditBucket.Arn}/audits/*", !Sub "${AuditBucket.Arn}/certifications/*"]
              - Effect: Allow
                Action: s3:ListBucket
                Resource: !GetAtt AuditBucket.Arn
              - Effect: Allow
                Action: secretsmanager:GetSecretValue
                Resource: !Ref HelixSecretArn
              - Effect: Allow
                Action: ["logs:CreateLogStream", "logs:PutLogEvents"]
                Resource: !GetAtt AuditSearchLogs.Arn
              - !If
                - HasKey
                - Effect: Allow
                  Action: kms:Decrypt
                  Resource: !Ref SecretsKmsKeyArn
                  Condition: {StringEquals: {"kms:ViaService": !Sub "secretsmanager.${AWS::Region}.amazonaws.com", "kms:EncryptionContext:SecretARN": !Ref HelixSecretArn}}
                - !Ref AWS::NoValue
              - !If [InVpc, {Effect: Allow, Action: ["ec2:CreateNetworkInterface", "ec2:DescribeNetworkInterfaces", "ec2:DescribeSubnets", "ec2:DeleteNetworkInterface", "ec2:AssignPrivateIpAddresses", "ec2:UnassignPrivateIpAddresses"], Resource: "*"}, !Ref AWS::NoValue]
              - !If [InVpc, {Effect: Deny, Action: "ec2:*", Resource: "*", Condition: {"Null": {"lambda:SourceFunctionArn": "false"}}}, !Ref AWS::NoValue]

  # HR systems and rosters.

  IntakeFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile, ContextPath: ., WorkingDirectory: .}
    Properties:
      Description: Compares HR's records with the ledger, and sends the events that follow.
      CodeUri: functions/intake
      Timeout: 900
      MemorySize: 2048
      EphemeralStorage: {Size: 4096}
      Role: !GetAtt IntakeRole.Arn
      VpcConfig: !If [HasIntakeInVpc, {SubnetIds: !Split [",", !Ref SubnetIds], SecurityGroupIds: !Split [",", !Ref SecurityGroupIds]}, !Ref AWS::NoValue]
      LoggingConfig: {LogGroup: !Ref IntakeLogs}
      Environment:
        Variables:
          LEDGER_TABLE: !Ref Ledger
          INTAKE_QUEUE_URL: !Ref IntakeQueue
          ONBOARD_QUEUE_URL: !Ref OnboardQueue
          UPDATE_QUEUE_URL: !Ref UpdateQueue
          OFFBOARD_QUEUE_URL: !Ref OffboardQueue
          DEAD_LETTER_QUEUE_URL: !Ref DeadLetterQueue
          TIME_ZONE: !Ref TimeZone
          SCOPE: !Ref Scope
          ON_LEAVING_SCOPE: !Ref OnLeavingScope
          REMOVAL_LIMIT: !Ref RemovalLimit
          BULK_PERCENT: !Ref BulkPercent
          HR_SYSTEM: !Ref HRSystem
          HR_URL: !Ref HRUrl
          HR_SECRET_ARN: !Ref HRSecretArn
          READ_BUCKET: !If [HasSuccessFactors, !Ref ReadBucket, ""]
          ROSTER_BUCKET: !Ref RosterBucket
          ROSTER_DATE_ORDER: !Ref RosterDateOrder
          ROSTER_ENCODING: !Ref RosterEncoding
          ROSTER_COLUMNS: !Ref RosterColumns
          ROSTER_SOURCES: !Ref RosterSources
      EventInvokeConfig:
        MaximumRetryAttempts: 2
        DestinationConfig:
          OnFailure: {Type: SQS, Destination: !GetAtt DeadLetterQueue.Arn}
      Events:
        Queue:
          Type: SQS
          Properties:
            Queue: !GetAtt IntakeQueue.Arn
            BatchSize: 10
            FunctionResponseTypes: [ReportBatchItemFailures]
            ScalingConfig: {MaximumConcurrency: 2}
        Nightly:
          Type: ScheduleV2
          Properties:
            PermissionsBoundary: !If [HasBoundary, !Ref PermissionsBoundaryArn, !Ref AWS::NoValue]
            Name: !Sub "${AWS::StackName}-hr-read"
            State: !If [HasHRSystem, ENABLED, DISABLED]
            ScheduleExpression: !Ref HRSchedule
            ScheduleExpressionTimezone: !Ref TimeZone
            Input: '{"read":{"format":1}}'

  IntakeLogs:
    Type: AWS::Logs::LogGroup
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  IntakeRole:
    Type: AWS::IAM::Role
    Properties:
      PermissionsBoundary: !If [HasBoundary, !Ref PermissionsBoundaryArn, !Ref AWS::NoValue]
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      Policies:
        - PolicyName: function
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: ["sqs:ReceiveMessage", "sqs:DeleteMessage", "sqs:GetQueueAttributes", "sqs:ChangeMessageVisibility"]
                Resource: !GetAtt IntakeQueue.Arn
              - Effect: Allow
                Action: sqs:SendMessage
                Resource: [!GetAtt OnboardQueue.Arn, !GetAtt UpdateQueue.Arn, !GetAtt OffboardQueue.Arn, !GetAtt IntakeQueue.Arn, !GetAtt DeadLetterQueue.Arn]
              - Effect: Allow
                Action: ["dynamodb:GetItem", "dynamodb:Scan"]
                Resource: !GetAtt Ledger.Arn
              - Effect: Allow
                Action: dynamodb:UpdateItem
                Resource: !GetAtt Ledger.Arn
                Condition: {"ForAllValues:StringEquals": {"dynamodb:LeadingKeys": [hr]}} # the last read, and one that is under way
              - Effect: Allow
                Action: ["s3:GetObject", "s3:GetObjectVersion"]
                Resource: !Sub "${RosterBucket.Arn}/*"
              - Effect: Allow
                Action: s3:PutObject
                Resource: [!Sub "${RosterBucket.Arn}/*.report.csv", !Sub "${RosterBucket.Arn}/*.hr-preview.json"]
              - Effect: Allow
                Action: s3:ListBucket # without it, a missing file looks like a forbidden one
                Resource: !GetAtt RosterBucket.Arn
              - !If
                - HasSuccessFactors
                - {Effect: Allow, Action: ["s3:GetObject", "s3:PutObject", "s3:DeleteObject"], Resource: !Sub "${ReadBucket.Arn}/*"}
                - !Ref AWS::NoValue
              - !If
                - HasHRSecret
                - {Effect: Allow, Action: "secretsmanager:GetSecretValue", Resource: !Ref HRSecretArn}
                - !Ref AWS::NoValue
              - Effect: Allow
                Action: ["logs:CreateLogStream", "logs:PutLogEvents"]
                Resource: !GetAtt IntakeLogs.Arn
              - !If
                - HasHRSecretAndKey
                - Effect: Allow
                  Action: kms:Decrypt
                  Resource: !Ref SecretsKmsKeyArn
                  Condition: {StringEquals: {"kms:ViaService": !Sub "secretsmanager.${AWS::Region}.amazonaws.com", "kms:EncryptionContext:SecretARN": !Ref HRSecretArn}}
                - !Ref AWS::NoValue
              - !If # to store a refresh token that Workday has replaced
                - HasWorkdaySecret
                - {Effect: Allow, Action: ["secretsmanager:PutSecretValue", "secretsmanager:UpdateSecretVersionStage"], Resource: !Ref HRSecretArn}
                - !Ref AWS::NoValue
              - !If
                - HasWorkdaySecretAndKey
                - Effect: Allow
                  Action: kms:GenerateDataKey
                  Resource: !Ref SecretsKmsKeyArn
                  Condition: {StringEquals: {"kms:ViaService": !Sub "secretsmanager.${AWS::Region}.amazonaws.com", "kms:EncryptionContext:SecretARN": !Ref HRSecretArn}}
                - !Ref AWS::NoValue
              - !If [HasIntakeInVpc, {Effect: Allow, Action: ["ec2:CreateNetworkInterface", "ec2:DescribeNetworkInterfaces", "ec2:DescribeSubnets", "ec2:DeleteNetworkInterface", "ec2:AssignPrivateIpAddresses", "ec2:UnassignPrivateIpAddresses"], Resource: "*"}, !Ref AWS::NoValue]
              - !If [HasIntakeInVpc, {Effect: Deny, Action: "ec2:*", Resource: "*", Condition: {"Null": {"lambda:SourceFunctionArn": "false"}}}, !Ref AWS::NoValue]

  # The webhook.

  WebhookSecret:
    Type: AWS::SecretsManager::Secret
    Properties:
      Description: The keys by which helixprov's webhook knows its senders.
      KmsKeyId: !If [HasKey, !Ref SecretsKmsKeyArn, !Ref AWS::NoValue]
      # Changing this block would replace the value, and the keys that users added.
      GenerateSecretString:
        SecretStringTemplate: "{}"
        GenerateStringKey: signing_secret
        PasswordLength: 48 # letters and digits, which as base64 are 36 bytes
        ExcludePunctuation: true

  WebhookApi:
    Type: AWS::Serverless::HttpApi
    Properties:
      DefaultRouteSettings: {ThrottlingRateLimit: 50, ThrottlingBurstLimit: 200}
      AccessLogSettings:
        DestinationArn: !GetAtt ApiAccessLogs.Arn
        Format: '{"time":"$context.requestTime","request_id":"$context.requestId","source_ip":"$context.identity.sourceIp","route":"$context.routeKey","status":"$context.status","latency_ms":"$context.responseLatency","error":"$context.error.responseType"}'

  # Under any other prefix, it would take room in the region's policy for log delivery, which can be full.
  ApiAccessLogs:
    Type: AWS::Logs::LogGroup
    Properties:
      LogGroupName: !Sub "/aws/vendedlogs/apigateway/${AWS::StackName}"
      RetentionInDays: !Ref LogRetentionDays

  # What earlier versions logged. To name or remove this group would delete that.
  WebhookAccessLogs:
    Type: AWS::Logs::LogGroup
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  WebhookFunction:
    Type: AWS::Serverless::Function
    Metadata: {BuildMethod: makefile, ContextPath: ., WorkingDirectory: .}
    Properties:
      Description: Checks who is calling, and queues what they send.
      CodeUri: functions/webhook
      Timeout: 20
      Role: !GetAtt WebhookRole.Arn
      LoggingConfig: {LogGroup: !Ref WebhookLogs}
      Environment:
        Variables:
          WEBHOOK_SECRET_ARN: !Ref WebhookSecret
          ONBOARD_QUEUE_URL: !Ref OnboardQueue
          UPDATE_QUEUE_URL: !Ref UpdateQueue
          OFFBOARD_QUEUE_URL: !Ref OffboardQueue
          AUDIT_QUEUE_URL: !Ref AuditQueue
          INTAKE_QUEUE_URL: !Ref IntakeQueue
          DEAD_LETTER_QUEUE_URL: !Ref DeadLetterQueue
          HR_SYSTEM: !Ref HRSystem
      Events:
        Events:
          Type: HttpApi
          Properties: {ApiId: !Ref WebhookApi, Method: POST, Path: /events}
        BambooHR:
          Type: HttpApi
          Properties: {ApiId: !Ref WebhookApi, Method: POST, Path: /hooks/bamboohr}
        HiBob:
          Type: HttpApi
          Properties: {ApiId: !Ref WebhookApi, Method: POST, Path: /hooks/hibob}

  WebhookLogs:
    Type: AWS::Logs::LogGroup
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  WebhookRole:
    Type: AWS::IAM::Role
    Properties:
      PermissionsBoundary: !If [HasBoundary, !Ref PermissionsBoundaryArn, !Ref AWS::NoValue]
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      Policies:
        - PolicyName: function
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: sqs:SendMessage
                Resource: [!GetAtt OnboardQueue.Arn, !GetAtt UpdateQueue.Arn, !GetAtt OffboardQueue.Arn, !GetAtt AuditQueue.Arn, !GetAtt IntakeQueue.Arn, !GetAtt DeadLetterQueue.Arn]
              - Effect: Allow
                Action: secretsmanager:GetSecretValue
                Resource: !Ref WebhookSecret
              - Effect: Allow
                Action: ["logs:CreateLogStream", "logs:PutLogEvents"]
                Resource: !GetAtt WebhookLogs.Arn
              - !If
                - HasKey
                - Effect: Allow
                  Action: kms:Decrypt
                  Resource: !Ref SecretsKmsKeyArn
                  Condition: {StringEquals: {"kms:ViaService": !Sub "secretsmanager.${AWS::Region}.amazonaws.com", "kms:EncryptionContext:SecretARN": !Ref WebhookSecret}}
                - !Ref AWS::NoValue

  # SCIM.

  ScimSecret:
    Type: AWS::SecretsManager::Secret
    Condition: HasScim
    Properties:
      Description: The token by which helixprov's SCIM endpoint knows the identity provider.
      KmsKeyId: !If [HasKey, !Ref SecretsKmsKeyArn, !Ref AWS::NoValue]
      # Changing this block would replace the token.
      GenerateSecretString:
        SecretStringTemplate: "{}"
        GenerateStringKey: bearer_token
        PasswordLength: 48
        ExcludePunctuation: true

  ScimFunction:
    Type: AWS::Serverless::Function
    Condition: HasScim
    Metadata: {BuildMethod: makefile, ContextPath: ., WorkingDirectory: .}
    Properties:
      Description: Stores the users that an identity provider sends.
      CodeUri: functions/scim
      Timeout: 29
      MemorySize: 1024
      Role: !GetAtt ScimRole.Arn
      LoggingConfig: {LogGroup: !Ref ScimLogs}
      Environment:
        Variables:
          SCIM_SECRET_ARN: !Ref ScimSecret
          SCIM_GRACE_HOURS: !Ref ScimGraceHours
          LEDGER_TABLE: !Ref Ledger
          ONBOARD_QUEUE_URL: !Ref OnboardQueue
          UPDATE_QUEUE_URL: !Ref UpdateQueue
          OFFBOARD_QUEUE_URL: !Ref OffboardQueue
      Events:
        Scim:
          Type: HttpApi
          Properties: {ApiId: !Ref WebhookApi, Method: ANY, Path: "/scim/v2/{proxy+}"}

  ScimLogs:
    Type: AWS::Logs::LogGroup
    Condition: HasScim
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  ScimRole:
    Type: AWS::IAM::Role
    Condition: HasScim
    Properties:
      PermissionsBoundary: !If [HasBoundary, !Ref PermissionsBoundaryArn, !Ref AWS::NoValue]
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      Policies:
        - PolicyName: function
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: sqs:SendMessage
                Resource: [!GetAtt OnboardQueue.Arn, !GetAtt UpdateQueue.Arn, !GetAtt OffboardQueue.Arn]
              - Effect: Allow
                Action: ["dynamodb:GetItem", "dynamodb:Query", "dynamodb:PutItem", "dynamodb:UpdateItem", "dynamodb:DeleteItem"]
                Resource: !GetAtt Ledger.Arn
                Condition: {"ForAllValues:StringLike": {"dynamodb:LeadingKeys": ["scim*"]}} # no record, link or history
              - Effect: Allow
                Action: secretsmanager:GetSecretValue
                Resource: !Ref ScimSecret
              - Effect: Allow
                Action: ["logs:CreateLogStream", "logs:PutLogEvents"]
                Resource: !GetAtt ScimLogs.Arn
              - !If
                - HasKey
                - Effect: Allow
                  Action: kms:Decrypt
                  Resource: !Ref SecretsKmsKeyArn
                  Condition: {StringEquals: {"kms:ViaService": !Sub "secretsmanager.${AWS::Region}.amazonaws.com", "kms:EncryptionContext:SecretARN": !Ref ScimSecret}}
                - !Ref AWS::NoValue

  # Outcome events.

  NotifyFunction:
    Type: AWS::Serverless::Function
    Condition: HasBus
    Metadata: {BuildMethod: makefile, ContextPath: ., WorkingDirectory: .}
    Properties:
      Description: Publishes what enters the history to EventBridge.
      CodeUri: functions/notify
      Timeout: 60
      Role: !GetAtt NotifyRole.Arn
      LoggingConfig: {LogGroup: !Ref NotifyLogs}
      Environment:
        Variables:
          EVENT_BUS_NAME: !Ref EventBusName
      Events:
        History:
          Type: DynamoDB
          Properties:
            Stream: !GetAtt Ledger.StreamArn
            StartingPosition: TRIM_HORIZON
            BatchSize: 100
            FilterCriteria:
              Filters: [{Pattern: '{"eventName":["INSERT"],"dynamodb":{"Keys":{"sk":{"S":[{"prefix":"history#"}]}}}}'}]
            FunctionResponseTypes: [ReportBatchItemFailures]
            BisectBatchOnFunctionError: true
            MaximumRecordAgeInSeconds: 3600
            DestinationConfig:
              OnFailure: {Destination: !GetAtt DeadLetterQueue.Arn}

  NotifyLogs:
    Type: AWS::Logs::LogGroup
    Condition: HasBus
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  NotifyRole:
    Type: AWS::IAM::Role
    Condition: HasBus
    Properties:
      PermissionsBoundary: !If [HasBoundary, !Ref PermissionsBoundaryArn, !Ref AWS::NoValue]
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      Policies:
        - PolicyName: function
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: ["dynamodb:DescribeStream", "dynamodb:GetRecords", "dynamodb:GetShardIterator"]
                Resource: !GetAtt Ledger.StreamArn
              - Effect: Allow
                Action: dynamodb:ListStreams # which takes no resource
                Resource: "*"
              - Effect: Allow
                Action: events:PutEvents
                Resource: !Sub "arn:${AWS::Partition}:events:${AWS::Region}:${AWS::AccountId}:event-bus/${EventBusName}"
                Condition: {StringEquals: {"events:source": helixprov}}
              - Effect: Allow
                Action: sqs:SendMessage
                Resource: !GetAtt DeadLetterQueue.Arn
              - Effect: Allow
                Action: ["logs:CreateLogStream", "logs:PutLogEvents"]
                Resource: !GetAtt NotifyLogs.Arn

  # Mail. As with release, a failed run leaves its work for the next.

  MailFunction:
    Type: AWS::Serverless::Function
    Condition: HasMail
    Metadata: {BuildMethod: makefile, ContextPath: ., WorkingDirectory: .}
    Properties:
      Description: Tells people of open reviews and certifications.
      CodeUri: functions/mail
      Timeout: 120
      Role: !GetAtt MailRole.Arn
      LoggingConfig: {LogGroup: !Ref MailLogs}
      Environment:
        Variables:
          LEDGER_TABLE: !Ref Ledger
          TIME_ZONE: !Ref TimeZone
          MAIL_FROM: !Ref MailFrom
          REVIEW_MAIL_TO: !Ref ReviewMailTo
          CONSOLE_URL: !If [HasConsole, !Sub "https://${ConsoleApi}.execute-api.${AWS::Region}.${AWS::URLSuffix}", ""]
      EventInvokeConfig: {MaximumRetryAttempts: 0, MaximumEventAgeInSeconds: 60}
      Events:
        Schedule:
          Type: ScheduleV2
          Properties:
            PermissionsBoundary: !If [HasBoundary, !Ref PermissionsBoundaryArn, !Ref AWS::NoValue]
            Name: !Sub "${AWS::StackName}-mail"
            ScheduleExpression: rate(5 minutes)

  MailLogs:
    Type: AWS::Logs::LogGroup
    Condition: HasMail
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  MailRole:
    Type: AWS::IAM::Role
    Condition: HasMail
    Properties:
      PermissionsBoundary: !If [HasBoundary, !Ref PermissionsBoundaryArn, !Ref AWS::NoValue]
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      Policies:
        - PolicyName: function
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: ["dynamodb:GetItem", "dynamodb:Query"]
                Resource: !GetAtt Ledger.Arn
              - Effect: Allow
                Action: ["dynamodb:PutItem", "dynamodb:DeleteItem"]
                Resource: !GetAtt Ledger.Arn
                Condition: {"ForAllValues:StringEquals": {"dynamodb:LeadingKeys": [mail]}} # what was sent, and what is owed
              # The condition is the limit. SES asks for whichever identity covers the sender, for that
              # identity's default configuration set, and in its sandbox for the recipients' identities.
              - Effect: Allow
                Action: ses:SendEmail
                Resource:
                  - !Sub "arn:${AWS::Partition}:ses:${AWS::Region}:${AWS::AccountId}:identity/*"
                  - !Sub "arn:${AWS::Partition}:ses:${AWS::Region}:${AWS::AccountId}:configuration-set/*"
                Condition: {StringEquals: {"ses:FromAddress": !Ref MailFrom}}
              - Effect: Allow
                Action: ["logs:CreateLogStream", "logs:PutLogEvents"]
                Resource: !GetAtt MailLogs.Arn

  # The console. It stays out of the VPC, since it must reach the issuer.

  ConsoleKey:
    Type: AWS::SecretsManager::Secret
    Condition: HasConsole
    Properties:
      Description: The key with which helixprov's console seals its cookies.
      KmsKeyId: !If [HasKey, !Ref SecretsKmsKeyArn, !Ref AWS::NoValue]
      # Changing this block would replace the key, and sign everyone out.
      GenerateSecretString:
        SecretStringTemplate: "{}"
        GenerateStringKey: cookie_key
        PasswordLength: 64
        ExcludePunctuation: true

  ConsoleApi:
    Type: AWS::Serverless::HttpApi
    Condition: HasConsole
    Properties:
      DefaultRouteSettings: {ThrottlingRateLimit: 20, ThrottlingBurstLimit: 100}
      AccessLogSettings: # without paths, which hold ids, and queries, which hold names
        DestinationArn: !GetAtt ConsoleAccessLogs.Arn
        Format: '{"time":"$context.requestTime","request_id":"$context.requestId","source_ip":"$context.identity.sourceIp","method":"$context.httpMethod","status":"$context.status","latency_ms":"$context.responseLatency","error":"$context.error.responseType"}'

  ConsoleAccessLogs:
    Type: AWS::Logs::LogGroup
    Condition: HasConsole
    Properties:
      LogGroupName: !Sub "/aws/vendedlogs/apigateway/${AWS::StackName}/console"
      RetentionInDays: !Ref LogRetentionDays

  ConsoleFunction:
    Type: AWS::Serverless::Function
    Condition: HasConsole
    Metadata: {BuildMethod: makefile, ContextPath: ., WorkingDirectory: .}
    Properties:
      Description: Serves the web console.
      CodeUri: functions/console
      Timeout: 28
      MemorySize: 512
      Role: !GetAtt ConsoleRole.Arn
      LoggingConfig: {LogGroup: !Ref ConsoleLogs}
      Environment:
        Variables:
          CONSOLE_ISSUER: !Ref ConsoleIssuer
          CONSOLE_SECRET_ARN: !Ref ConsoleSecretArn
          CONSOLE_KEY_ARN: !Ref ConsoleKey
          CONSOLE_READERS: !Ref ConsoleReaders
          CONSOLE_REVIEWERS: !Ref ConsoleReviewers
          CONSOLE_OPERATORS: !Ref ConsoleOperators
          LEDGER_TABLE: !Ref Ledger
          AUDIT_BUCKET: !Ref AuditBucket
          ONBOARD_QUEUE_URL: !Ref OnboardQueue
          OFFBOARD_QUEUE_URL: !Ref OffboardQueue
          AUDIT_QUEUE_URL: !Ref AuditQueue
          DEAD_LETTER_QUEUE_URL: !Ref DeadLetterQueue
          DRY_RUN: !Ref DryRun
          TIME_ZONE: !Ref TimeZone
          PROTECTED_LOGINS: !Ref ProtectedLogins
          HISTORY_DAYS: !Ref HistoryDays
          HR_SYSTEM: !Ref HRSystem
      Events:
        Pages:
          Type: HttpApi
          Properties: {ApiId: !Ref ConsoleApi} # with no method or path, it is the $default route

  ConsoleLogs:
    Type: AWS::Logs::LogGroup
    Condition: HasConsole
    Properties:
      RetentionInDays: !Ref LogRetentionDays

  ConsoleRole:
    Type: AWS::IAM::Role
    Condition: HasConsole
    Properties:
      PermissionsBoundary: !If [HasBoundary, !Ref PermissionsBoundaryArn, !Ref AWS::NoValue]
      AssumeRolePolicyDocument:
        Version: "2012-10-17"
        Statement: [{Effect: Allow, Action: "sts:AssumeRole", Principal: {Service: lambda.amazonaws.com}}]
      Policies:
        - PolicyName: function
          PolicyDocument:
            Version: "2012-10-17"
            Statement:
              - Effect: Allow
                Action: secretsmanager:GetSecretValue
                Resource: [!Ref ConsoleSecretArn, !Ref ConsoleKey]
              - Effect: Allow # a search scans only until the index is complete
                Action: ["dynamodb:GetItem", "dynamodb:BatchGetItem", "dynamodb:Query", "dynamodb:Scan", "dynamodb:PutItem", "dynamodb:UpdateItem", "dynamodb:DeleteItem"]
                Resource: !GetAtt Ledger.Arn
              - Effect: Allow
                Action: dynamodb:Query
                Resource: !Sub "${Ledger.Arn}/index/due"
              - Effect: Allow
                Action: sqs:SendMessage
                Resource: [!GetAtt OnboardQueue.Arn, !GetAtt OffboardQueue.Arn, !GetAtt AuditQueue.Arn]
              - Effect: Allow
                Action: sqs:GetQueueAttributes
                Resource: !GetAtt DeadLetterQueue.Arn
              - Effect: Allow
                Action: s3:ListBucket
                Resource: !GetAtt AuditBucket.Arn
              - Effect: Allow
                Action: s3:GetObject
                Resource: [!Sub "${AuditBucket.Arn}/audits/*", !Sub "${AuditBucket.Arn}/certifications/*"]
              - Effect: Allow
                Action: ["logs:CreateLogStream", "logs:PutLogEvents"]
                Resource: !GetAtt ConsoleLogs.Arn
              - !If
                - HasKey
                - Effect: Allow
                  Action: kms:Decrypt
                  Resource: !Ref SecretsKmsKeyArn
                  Condition: {StringEquals: {"kms:ViaService": !Sub "secretsmanager.${AWS::Region}.amazonaws.com", "kms:EncryptionContext:SecretARN": [!Ref ConsoleSecretArn, !Ref ConsoleKey]}}
                - !Ref AWS::NoValue

  # For those who run it.

  Monitoring:
    Type: AWS::Serverless::Application
    Properties:
      Location: infra/monitoring.yaml
      Parameters:
        StackName: !Ref AWS::StackName
        AlarmEmail: !Ref AlarmEmail
        AuditAlarmHours: !Ref AuditAlarmHours
        HRSystem: !Ref HRSystem
        OnboardQueue: !GetAtt OnboardQueue.QueueName
        UpdateQueue: !GetAtt UpdateQueue.QueueName
        OffboardQueue: !GetAtt OffboardQueue.QueueName
        AuditQueue: !GetAtt AuditQueue.QueueName
        IntakeQueue: !GetAtt IntakeQueue.QueueName
        DeadLetterQueue: !GetAtt DeadLetterQueue.QueueName
        OnboardFunction: !Ref OnboardFunction
        UpdateFunction: !Ref UpdateFunction
        OffboardFunction: !Ref OffboardFunction
        ReleaseFunction: !Ref ReleaseFunction
        AuditSearchFunction: !Ref AuditSearchFunction
        IntakeFunction: !Ref IntakeFunction
        WebhookFunction: !Ref WebhookFunction
        ScimFunction: !If [HasScim, !Ref ScimFunction, none]
        NotifyFunction: !If [HasBus, !Ref NotifyFunction, none]
        MailFunction: !If [HasMail, !Ref MailFunction, none]
        ConsoleFunction: !If [HasConsole, !Ref ConsoleFunction, none]
        ConsoleApi: !If [HasConsole, !Ref ConsoleApi, none]
        WebhookApi: !Ref WebhookApi

  Access:
    Type: AWS::Serverless::Application
    Properties:
      Location: infra/access.yaml
      Parameters:
        StackId: !Ref AWS::StackId
        SecretsKey: !Ref SecretsKmsKeyArn
        SigningKey: !If [HasSigning, !GetAtt SigningKey.Arn, ""]
        AlarmTopic: !GetAtt Monitoring.Outputs.AlarmTopicArn
        HelixSecret: !Ref HelixSecretArn
        HRSecret: !Ref HRSecretArn
        WebhookSecret: !Ref WebhookSecret
        ScimSecret: !If [HasScim, !Ref ScimSecret, ""]
        ConsoleSecret: !If [HasConsole, !Ref ConsoleSecretArn, ""]
        MailFrom: !Ref MailFrom
        EventBus: !If [HasBus, !Sub "arn:${AWS::Partition}:events:${AWS::Region}:${AWS::AccountId}:event-bus/${EventBusName}", ""]
        Ledger: !GetAtt Ledger.Arn
        AuditBucket: !GetAtt AuditBucket.Arn
        RosterBucket: !GetAtt RosterBucket.Arn
        OnboardQueue: !GetAtt OnboardQueue.Arn
        UpdateQueue: !GetAtt UpdateQueue.Arn
        OffboardQueue: !GetAtt OffboardQueue.Arn
        AuditQueue: !GetAtt AuditQueue.Arn
        IntakeQueue: !GetAtt IntakeQueue.Arn
        DeadLetterQueue: !GetAtt DeadLetterQueue.Arn

Outputs:
  WebhookUrl:
    Description: Where senders post events.
    Value: !Sub "https://${WebhookApi}.execute-api.${AWS::Region}.${AWS::URLSuffix}/events"
  WebhookSecretArn:
    Value: !Ref WebhookSecret
  OnboardQueueUrl:
    Value: !Ref OnboardQueue
  UpdateQueueUrl:
    Value: !Ref UpdateQueue
  OffboardQueueUrl:
    Value: !Ref OffboardQueue
  AuditQueueUrl:
    Value: !Ref AuditQueue
  DeadLetterQueueUrl:
    Value: !Ref DeadLetterQueue
  LedgerTable:
    Value: !Ref Ledger
  AuditBucket:
    Value: !Ref AuditBucket
  RosterBucket:
    Value: !Ref RosterBucket
  ReadBucket:
    Condition: HasSuccessFactors
    Value: !Ref ReadBucket
  IntakeQueueUrl:
    Value: !Ref IntakeQueue
  HRWebhookUrl:
    Condition: HasHRWebhook
    Description: Where the HR system posts its webhooks.
    Value: !Sub "https://${WebhookApi}.execute-api.${AWS::Region}.${AWS::URLSuffix}/hooks/${HRSystem}"
  ScimUrl:
    Condition: HasScim
    Description: The address to give the identity provider.
    Value: !Sub "https://${WebhookApi}.execute-api.${AWS::Region}.${AWS::URLSuffix}/scim/v2"
  ScimSecretArn:
    Condition: HasScim
    Value: !Ref ScimSecret
  ConsoleUrl:
    Condition: HasConsole
    Description: The console's address. The issuer redirects to /auth/callback under it.
    Value: !Sub "https://${ConsoleApi}.execute-api.${AWS::Region}.${AWS::URLSuffix}"
  ConsoleKeyArn:
    Condition: HasConsole
    Value: !Ref ConsoleKey
  SigningKeyArn:
    Condition: HasSigning
    Description: The KMS key that signs exports. "helixprov audit key" prints its public half.
    Value: !GetAtt SigningKey.Arn
  AlarmTopicArn:
    Description: The SNS topic that alarms go to.
    Value: !GetAtt Monitoring.Outputs.AlarmTopicArn
  SenderPolicyArn:
    Description: Attach this to whatever sends events to the queues.
    Value: !GetAtt Access.Outputs.SenderPolicyArn
  RosterSenderPolicyArn:
    Description: Attach this to whatever uploads rosters.
    Value: !GetAtt Access.Outputs.RosterSenderPolicyArn
  OperatorPolicyArn:
    Description: Attach this to those who use the helixprov tool.
    Value: !GetAtt Access.Outputs.OperatorPolicyArn
