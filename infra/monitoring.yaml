AWSTemplateFormatVersion: "2010-09-09"
Description: helixprov's alarms and dashboard. docs/reference/runbook.md has a section for each alarm.

Parameters:
  StackName: {Type: String}
  AlarmEmail: {Type: String}
  AuditAlarmHours: {Type: Number}
  HRSystem: {Type: String}
  OnboardQueue: {Type: String}
  UpdateQueue: {Type: String}
  OffboardQueue: {Type: String}
  AuditQueue: {Type: String}
  IntakeQueue: {Type: String}
  DeadLetterQueue: {Type: String}
  OnboardFunction: {Type: String}
  UpdateFunction: {Type: String}
  OffboardFunction: {Type: String}
  ReleaseFunction: {Type: String}
  AuditSearchFunction: {Type: String}
  IntakeFunction: {Type: String}
  WebhookFunction: {Type: String}
  ScimFunction: {Type: String} # none if there is none
  NotifyFunction: {Type: String} # likewise
  MailFunction: {Type: String} # likewise
  ConsoleFunction: {Type: String} # likewise
  ConsoleApi: {Type: String} # likewise
  WebhookApi: {Type: String}

Conditions:
  HasEmail: !Not [!Equals [!Ref AlarmEmail, ""]]
  HasScim: !Not [!Equals [!Ref ScimFunction, none]]
  HasBus: !Not [!Equals [!Ref NotifyFunction, none]]
  HasMail: !Not [!Equals [!Ref MailFunction, none]]
  HasConsole: !Not [!Equals [!Ref ConsoleFunction, none]]
  HasHRSystem: !Not [!Equals [!Ref HRSystem, none]]

Resources:
  # Alarms carry no personal data, and CloudWatch cannot publish to a topic that
  # AWS's own key encrypts.
  AlarmTopic:
    Type: AWS::SNS::Topic

  AlarmSubscription:
    Type: AWS::SNS::Subscription
    Condition: HasEmail
    Properties: {TopicArn: !Ref AlarmTopic, Protocol: email, Endpoint: !Ref AlarmEmail}

  DeadLetters:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-dead-letters"
      AlarmDescription: !Sub "Events were refused, and are kept for 14 days. Run: helixprov dlq list --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: AWS/SQS
      MetricName: ApproximateNumberOfMessagesVisible
      Dimensions: [{Name: QueueName, Value: !Ref DeadLetterQueue}]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching

  StuckQueue:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-stuck-queue"
      AlarmDescription: !Sub "A message has been queued for over an hour. Run: helixprov status --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Metrics:
        - {Id: all, Expression: "MAX([onboard, update, offboard, audit, intake])"}
        - Id: onboard
          ReturnData: false
          MetricStat: {Period: 300, Stat: Maximum, Metric: {Namespace: AWS/SQS, MetricName: ApproximateAgeOfOldestMessage, Dimensions: [{Name: QueueName, Value: !Ref OnboardQueue}]}}
        - Id: update
          ReturnData: false
          MetricStat: {Period: 300, Stat: Maximum, Metric: {Namespace: AWS/SQS, MetricName: ApproximateAgeOfOldestMessage, Dimensions: [{Name: QueueName, Value: !Ref UpdateQueue}]}}
        - Id: offboard
          ReturnData: false
          MetricStat: {Period: 300, Stat: Maximum, Metric: {Namespace: AWS/SQS, MetricName: ApproximateAgeOfOldestMessage, Dimensions: [{Name: QueueName, Value: !Ref OffboardQueue}]}}
        - Id: audit
          ReturnData: false
          MetricStat: {Period: 300, Stat: Maximum, Metric: {Namespace: AWS/SQS, MetricName: ApproximateAgeOfOldestMessage, Dimensions: [{Name: QueueName, Value: !Ref AuditQueue}]}}
        - Id: intake
          ReturnData: false
          MetricStat: {Period: 300, Stat: Maximum, Metric: {Namespace: AWS/SQS, MetricName: ApproximateAgeOfOldestMessage, Dimensions: [{Name: QueueName, Value: !Ref IntakeQueue}]}}
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 3600
      TreatMissingData: notBreaching

  # SQS leaves a message out of its queue's age after a few receives, so StuckQueue misses an outage.
  Retrying:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-retrying"
      AlarmDescription: !Sub "Events have been failing for an hour, and are still being tried. Run: helixprov doctor --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: helixprov
      MetricName: Retried
      Dimensions: [{Name: Stack, Value: !Ref StackName}]
      Statistic: Sum
      Period: 1200
      EvaluationPeriods: 3
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching

  HeldRemovals:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-held-removals"
      AlarmDescription: !Sub "The removal limit was reached, and leavers keep their accounts until someone decides. Run: helixprov review list --kind removal_limit --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: helixprov
      MetricName: RemovalsHeld
      Dimensions: [{Name: Stack, Value: !Ref StackName}]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching

  OpenReviews:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-open-reviews"
      AlarmDescription: !Sub "HR's data is in doubt, and joiners, movers or leavers wait until someone decides. Run: helixprov review list --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: helixprov
      MetricName: ReviewsOpen
      Dimensions: [{Name: Stack, Value: !Ref StackName}]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching

  Paused:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-paused"
      AlarmDescription: !Sub "The stack has been paused for an hour, and leavers keep their accounts. Run: helixprov status --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: helixprov
      MetricName: PausedMinutes
      Dimensions: [{Name: Stack, Value: !Ref StackName}]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 59
      TreatMissingData: notBreaching

  Credentials:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-credentials"
      AlarmDescription: !Sub "Helix or the HR system refuses the stack's credentials, or a new refresh token was not stored. Run: helixprov doctor --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: helixprov
      MetricName: CredentialFailures
      Dimensions: [{Name: Stack, Value: !Ref StackName}]
      Statistic: Sum
      Period: 1200
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching

  FunctionErrors:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-function-errors"
      AlarmDescription: !Sub "A function keeps crashing, timing out or failing to start. Run: helixprov doctor --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Metrics:
        - {Id: all, Expression: "SUM([onboard, update, offboard, release, auditsearch, intake, webhook, scim, notify, mail])"}
        - Id: onboard
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Errors, Dimensions: [{Name: FunctionName, Value: !Ref OnboardFunction}]}}
        - Id: update
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Errors, Dimensions: [{Name: FunctionName, Value: !Ref UpdateFunction}]}}
        - Id: offboard
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Errors, Dimensions: [{Name: FunctionName, Value: !Ref OffboardFunction}]}}
        - Id: release
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Errors, Dimensions: [{Name: FunctionName, Value: !Ref ReleaseFunction}]}}
        - Id: auditsearch
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Errors, Dimensions: [{Name: FunctionName, Value: !Ref AuditSearchFunction}]}}
        - Id: intake
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Errors, Dimensions: [{Name: FunctionName, Value: !Ref IntakeFunction}]}}
        - Id: webhook
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Errors, Dimensions: [{Name: FunctionName, Value: !Ref WebhookFunction}]}}
        - Id: scim
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Errors, Dimensions: [{Name: FunctionName, Value: !Ref ScimFunction}]}}
        - Id: notify
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Errors, Dimensions: [{Name: FunctionName, Value: !Ref NotifyFunction}]}}
        - Id: mail
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Errors, Dimensions: [{Name: FunctionName, Value: !Ref MailFunction}]}}
      EvaluationPeriods: 3
      DatapointsToAlarm: 2
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching

  # A crash hides a message of these two for 90 minutes, so FunctionErrors would never see two together.
  JobCrashed:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-job-crashed"
      AlarmDescription: !Sub "Intake or the audit crashed, timed out or failed to start. Run: helixprov doctor --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Metrics:
        - {Id: all, Expression: "SUM([intake, auditsearch])"}
        - Id: intake
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Errors, Dimensions: [{Name: FunctionName, Value: !Ref IntakeFunction}]}}
        - Id: auditsearch
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Errors, Dimensions: [{Name: FunctionName, Value: !Ref AuditSearchFunction}]}}
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching

  Throttled:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-throttled"
      AlarmDescription: !Sub "Lambda keeps throttling a function, so events wait and webhooks fail. Run: helixprov doctor --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Metrics:
        - {Id: all, Expression: "SUM([onboard, update, offboard, release, auditsearch, intake, webhook, scim, notify, mail])"}
        - Id: onboard
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Throttles, Dimensions: [{Name: FunctionName, Value: !Ref OnboardFunction}]}}
        - Id: update
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Throttles, Dimensions: [{Name: FunctionName, Value: !Ref UpdateFunction}]}}
        - Id: offboard
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Throttles, Dimensions: [{Name: FunctionName, Value: !Ref OffboardFunction}]}}
        - Id: release
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Throttles, Dimensions: [{Name: FunctionName, Value: !Ref ReleaseFunction}]}}
        - Id: auditsearch
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Throttles, Dimensions: [{Name: FunctionName, Value: !Ref AuditSearchFunction}]}}
        - Id: intake
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Throttles, Dimensions: [{Name: FunctionName, Value: !Ref IntakeFunction}]}}
        - Id: webhook
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Throttles, Dimensions: [{Name: FunctionName, Value: !Ref WebhookFunction}]}}
        - Id: scim
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Throttles, Dimensions: [{Name: FunctionName, Value: !Ref ScimFunction}]}}
        - Id: notify
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Throttles, Dimensions: [{Name: FunctionName, Value: !Ref NotifyFunction}]}}
        - Id: mail
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Throttles, Dimensions: [{Name: FunctionName, Value: !Ref MailFunction}]}}
      EvaluationPeriods: 3
      DatapointsToAlarm: 2
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching

  ReleaseStopped:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-release-stopped"
      AlarmDescription: !Sub "The release function has not run for half an hour, so no date or approval takes effect. Run: helixprov status --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: AWS/Lambda
      MetricName: Invocations
      Dimensions: [{Name: FunctionName, Value: !Ref ReleaseFunction}]
      Statistic: Sum
      Period: 600
      EvaluationPeriods: 3
      ComparisonOperator: LessThanThreshold
      Threshold: 1
      TreatMissingData: breaching

  WebhookErrors:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-webhook-errors"
      AlarmDescription: !Sub "The webhook or the SCIM endpoint answered with a server error, and its sender may not try again. Run: helixprov doctor --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: AWS/ApiGateway
      MetricName: 5xx
      Dimensions: [{Name: ApiId, Value: !Ref WebhookApi}]
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching

  WebhookRefused:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-webhook-refused"
      AlarmDescription: !Sub "The webhook or the SCIM endpoint refused a signature or a token, and senders do not try that again. Run: helixprov doctor --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: helixprov
      MetricName: Unauthorized
      Dimensions: [{Name: Stack, Value: !Ref StackName}]
      Statistic: Sum
      Period: 3600
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching

  # The function answers a fault of its own with 429, which WebhookErrors does not count.
  ScimErrors:
    Type: AWS::CloudWatch::Alarm
    Condition: HasScim
    Properties:
      AlarmName: !Sub "${StackName}-scim-errors"
      AlarmDescription: !Sub "The SCIM endpoint keeps failing, and the identity provider may give up on a leaver. Run: helixprov doctor --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: helixprov
      MetricName: ScimFaults
      Dimensions: [{Name: Stack, Value: !Ref StackName}]
      Statistic: Sum
      Period: 300
      EvaluationPeriods: 12
      DatapointsToAlarm: 2
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching

  ScimUnknownUser:
    Type: AWS::CloudWatch::Alarm
    Condition: HasScim
    Properties:
      AlarmName: !Sub "${StackName}-scim-unknown-user"
      AlarmDescription: !Sub "The identity provider wrote to a user whom the ledger lacks, so a leaver may keep their account. Take the id from the SCIM function's log. Run: helixprov show ID --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: helixprov
      MetricName: ScimUnknownWrites
      Dimensions: [{Name: Stack, Value: !Ref StackName}]
      Statistic: Sum
      Period: 3600
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching

  MailFailed:
    Type: AWS::CloudWatch::Alarm
    Condition: HasMail
    Properties:
      AlarmName: !Sub "${StackName}-mail-failed"
      AlarmDescription: !Sub "A mail about reviews or a certification could not be sent, and is tried again. Run: helixprov doctor --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: helixprov
      MetricName: MailsFailed
      Dimensions: [{Name: Stack, Value: !Ref StackName}]
      Statistic: Sum
      Period: 900
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching

  CertificationOverdue:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-certification-overdue"
      AlarmDescription: !Sub "A certification is past its due date, or has been starting or closing for a day. Run: helixprov certify list --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: helixprov
      MetricName: CertificationsOverdue
      Dimensions: [{Name: Stack, Value: !Ref StackName}]
      Statistic: Maximum
      Period: 900
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching

  # An alarm takes at most ten metrics, so FunctionErrors and Throttled have no room for the console.
  ConsoleErrors:
    Type: AWS::CloudWatch::Alarm
    Condition: HasConsole
    Properties:
      AlarmName: !Sub "${StackName}-console-errors"
      AlarmDescription: !Sub "The console keeps failing, so people cannot decide reviews there. Run: helixprov doctor --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Metrics:
        - {Id: all, Expression: "SUM([replies, crashes, throttles])"}
        - Id: replies
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/ApiGateway, MetricName: 5xx, Dimensions: [{Name: ApiId, Value: !Ref ConsoleApi}]}}
        - Id: crashes
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Errors, Dimensions: [{Name: FunctionName, Value: !Ref ConsoleFunction}]}}
        - Id: throttles
          ReturnData: false
          MetricStat: {Period: 300, Stat: Sum, Metric: {Namespace: AWS/Lambda, MetricName: Throttles, Dimensions: [{Name: FunctionName, Value: !Ref ConsoleFunction}]}}
      EvaluationPeriods: 12
      DatapointsToAlarm: 2
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching

  # A refused event is no error of the function's, and after an hour becomes a dead letter.
  OutcomesLate:
    Type: AWS::CloudWatch::Alarm
    Condition: HasBus
    Properties:
      AlarmName: !Sub "${StackName}-outcomes-late"
      AlarmDescription: !Sub "Outcome events have been waiting for a quarter of an hour. Run: helixprov doctor --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: AWS/Lambda
      MetricName: IteratorAge
      Dimensions: [{Name: FunctionName, Value: !Ref NotifyFunction}]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 900000
      TreatMissingData: notBreaching

  AuditFailed:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-audit-failed"
      AlarmDescription: !Sub "An audit failed, and wrote no export. Run: helixprov audit run --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: helixprov
      MetricName: AuditsFailed
      Dimensions: [{Name: Stack, Value: !Ref StackName}]
      Statistic: Sum
      Period: 3600
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching

  AuditMissing:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-audit-missing"
      AlarmDescription: !Sub "No full audit has completed for ${AuditAlarmHours} hours. Run: helixprov audit run --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: helixprov
      MetricName: AuditsCompleted
      Dimensions: [{Name: Stack, Value: !Ref StackName}]
      Statistic: Sum
      Period: 3600
      EvaluationPeriods: !Ref AuditAlarmHours
      ComparisonOperator: LessThanThreshold
      Threshold: 1
      TreatMissingData: breaching

  LeaverPresent:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-leaver-present"
      AlarmDescription: !Sub "The last audit found that someone who has left still has an account. Run: helixprov audit get --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: helixprov
      MetricName: LeaversPresent
      Dimensions: [{Name: Stack, Value: !Ref StackName}]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: ignore # only the next audit can clear it

  HRReadFailed:
    Type: AWS::CloudWatch::Alarm
    Properties:
      AlarmName: !Sub "${StackName}-hr-read-failed"
      AlarmDescription: !Sub "A read of the HR system or of a roster failed or fell short. Run: helixprov dlq list --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: helixprov
      MetricName: HRReadsFailed
      Dimensions: [{Name: Stack, Value: !Ref StackName}]
      Statistic: Sum
      Period: 3600
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching

  HRReadMissing:
    Type: AWS::CloudWatch::Alarm
    Condition: HasHRSystem
    Properties:
      AlarmName: !Sub "${StackName}-hr-read-missing"
      AlarmDescription: !Sub "The read of the HR system that HRSchedule called for has not completed within two hours. Run: helixprov plan --hr --stack ${StackName}"
      AlarmActions: [!Ref AlarmTopic]
      OKActions: [!Ref AlarmTopic]
      Namespace: helixprov
      MetricName: HRReadOverdue
      Dimensions: [{Name: Stack, Value: !Ref StackName}]
      Statistic: Maximum
      Period: 300
      EvaluationPeriods: 1
      ComparisonOperator: GreaterThanThreshold
      Threshold: 0
      TreatMissingData: notBreaching # ReleaseStopped watches the function that gives it

  Dashboard:
    Type: AWS::CloudWatch::Dashboard
    Properties:
      DashboardName: !Sub "${StackName}-${AWS::Region}" # all regions share one list
      DashboardBody: !Sub |
        {"start": "-P7D", "periodOverride": "inherit", "widgets": [
          {"type": "metric", "x": 0, "y": 0, "width": 12, "height": 6, "properties": {
            "title": "Joiners, movers and leavers", "region": "${AWS::Region}", "stat": "Sum", "period": 3600, "metrics": [
              ["helixprov", "Created", "Stack", "${StackName}"],
              ["helixprov", "Updated", "Stack", "${StackName}"],
              ["helixprov", "Deleted", "Stack", "${StackName}"]]}},
          {"type": "metric", "x": 12, "y": 0, "width": 12, "height": 6, "properties": {
            "title": "Trouble", "region": "${AWS::Region}", "stat": "Sum", "period": 300, "metrics": [
              ["helixprov", "Retried", "Stack", "${StackName}"],
              ["helixprov", "DeadLettered", "Stack", "${StackName}"],
              ["helixprov", "CredentialFailures", "Stack", "${StackName}"],
              ["helixprov", "Unauthorized", "Stack", "${StackName}"]]}},
          {"type": "metric", "x": 0, "y": 6, "width": 12, "height": 6, "properties": {
            "title": "Waiting for an operator", "region": "${AWS::Region}", "stat": "Maximum", "period": 300, "metrics": [
              ["helixprov", "ReviewsOpen", "Stack", "${StackName}"],
              ["helixprov", "RemovalsHeld", "Stack", "${StackName}"],
              ["AWS/SQS", "ApproximateNumberOfMessagesVisible", "QueueName", "${DeadLetterQueue}", {"label": "DeadLetter"}]]}},
          {"type": "metric", "x": 12, "y": 6, "width": 12, "height": 6, "properties": {
            "title": "Oldest message, in seconds", "region": "${AWS::Region}", "stat": "Maximum", "period": 300, "metrics": [
              ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${OnboardQueue}", {"label": "Onboard"}],
              ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${UpdateQueue}", {"label": "Update"}],
              ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${OffboardQueue}", {"label": "Offboard"}],
              ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${AuditQueue}", {"label": "Audit"}],
              ["AWS/SQS", "ApproximateAgeOfOldestMessage", "QueueName", "${IntakeQueue}", {"label": "Intake"}]]}},
          {"type": "metric", "x": 0, "y": 12, "width": 12, "height": 6, "properties": {
            "title": "Audit findings", "region": "${AWS::Region}", "stat": "Maximum", "period": 86400, "metrics": [
              ["helixprov", "Findings", "Stack", "${StackName}"],
              ["helixprov", "LeaversPresent", "Stack", "${StackName}"]]}},
          {"type": "metric", "x": 12, "y": 12, "width": 12, "height": 6, "properties": {
            "title": "Audits and HR reads", "region": "${AWS::Region}", "stat": "Sum", "period": 86400, "metrics": [
              ["helixprov", "AuditsCompleted", "Stack", "${StackName}"],
              ["helixprov", "AuditsFailed", "Stack", "${StackName}"],
              ["helixprov", "HRReadsCompleted", "Stack", "${StackName}"],
              ["helixprov", "HRReadsFailed", "Stack", "${StackName}"]]}}
        ]}

Outputs:
  AlarmTopicArn:
    Value: !Ref AlarmTopic
