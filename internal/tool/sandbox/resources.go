package sandbox

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"
	"github.com/aws/aws-sdk-go-v2/service/kms"
	kmstypes "github.com/aws/aws-sdk-go-v2/service/kms/types"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	s3types "github.com/aws/aws-sdk-go-v2/service/s3/types"
	"github.com/aws/aws-sdk-go-v2/service/secretsmanager"
	"github.com/aws/aws-sdk-go-v2/service/sqs"

	"github.com/helixprov/helixprov/internal/handler/scimserver"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/secret"
	"github.com/helixprov/helixprov/pkg/helix"
)

const (
	account = "000000000000"

	// As in template.yaml: for the workers, and for the functions that may run for long.
	maxReceiveCount     = 400
	maxLongReceiveCount = 110

	// visibilityFactor is how many of its function's timeouts a queue waits.
	visibilityFactor = 6
)

func (s *Sandbox) createResources(ctx context.Context) error {
	s.LedgerTable, s.AuditBucket, s.RosterBucket = s.Name+"-ledger", s.Name+"-audits", s.Name+"-rosters"
	s.ReadBucket = s.Name + "-reads"
	s.AlarmTopicARN = "arn:aws:sns:" + Region + ":" + account + ":alarms"
	return errors.Join(
		s.createTable(ctx),
		s.createBucket(ctx, s.AuditBucket),
		s.createQueue(ctx, &s.DeadLetterQueueURL, "dead-letters", 0),
		s.createQueue(ctx, &s.OnboardQueueURL, "onboard", workerTimeout),
		s.createQueue(ctx, &s.UpdateQueueURL, "update", workerTimeout),
		s.createQueue(ctx, &s.OffboardQueueURL, "offboard", workerTimeout),
		s.createQueue(ctx, &s.AuditQueueURL, "audit", longTimeout),
		s.createQueue(ctx, &s.IntakeQueueURL, "intake", longTimeout),
		s.createBucket(ctx, s.RosterBucket),
		s.notifyOfRosters(ctx),
		s.createBucket(ctx, s.ReadBucket),
		s.createBus(ctx),
		s.createSigningKey(ctx),
		s.createSecret(ctx, &s.HRSecretARN, "hr", cmp.Or(s.cfg.HRSecret, "{}")),
		s.createSecret(ctx, &s.HelixSecretARN, "helix", s.cfg.Credentials.JSON()),
		s.createSecret(ctx, &s.WebhookSecretARN, "webhook", jsonText(s.Keys)),
		s.createSecret(ctx, &s.ScimSecretARN, "scim", jsonText(scimserver.Keys{BearerToken: s.ScimToken})),
	)
}

func (s *Sandbox) createTable(ctx context.Context) error {
	keys := func(hash, sort string) []types.KeySchemaElement {
		return []types.KeySchemaElement{{AttributeName: &hash, KeyType: types.KeyTypeHash}, {AttributeName: &sort, KeyType: types.KeyTypeRange}}
	}
	table := &dynamodb.CreateTableInput{
		TableName: &s.LedgerTable, BillingMode: types.BillingModePayPerRequest, KeySchema: keys("pk", "sk"),
		GlobalSecondaryIndexes: []types.GlobalSecondaryIndex{{
			IndexName: aws.String(ledger.DueIndex), KeySchema: keys("due_list", "due_at"),
			Projection: &types.Projection{ProjectionType: types.ProjectionTypeInclude, NonKeyAttributes: []string{"due_queue", "person_id", "revision"}},
		}},
	}
	for _, name := range []string{"pk", "sk", "due_list", "due_at"} {
		table.AttributeDefinitions = append(table.AttributeDefinitions, types.AttributeDefinition{AttributeName: &name, AttributeType: types.ScalarAttributeTypeS})
	}
	client := dynamodb.NewFromConfig(s.AWS)
	_, err := client.CreateTable(ctx, table)
	return s.created(err, func(ctx context.Context) error {
		_, err := client.DeleteTable(ctx, &dynamodb.DeleteTableInput{TableName: &s.LedgerTable})
		return err
	})
}

func (s *Sandbox) createBucket(ctx context.Context, name string) error {
	client := export.NewS3(s.AWS)
	_, err := client.CreateBucket(ctx, &s3.CreateBucketInput{Bucket: &name})
	return s.created(err, func(ctx context.Context) error {
		for {
			page, err := client.ListObjectVersions(ctx, &s3.ListObjectVersionsInput{Bucket: &name})
			if err != nil || len(page.Versions) == 0 {
				return err
			}
			for _, object := range page.Versions {
				if name != s.RosterBucket { // the only one with versions here
					object.VersionId = nil
				}
				if _, err := client.DeleteObject(ctx, &s3.DeleteObjectInput{Bucket: &name, Key: object.Key, VersionId: object.VersionId}); err != nil {
					return err
				}
			}
		}
	})
}

func (s *Sandbox) notifyOfRosters(ctx context.Context) error {
	to := s3types.QueueConfiguration{QueueArn: aws.String(s.queueARN("intake")), Events: []s3types.Event{s3types.EventS3ObjectCreated}}
	versioned := &s3types.VersioningConfiguration{Status: s3types.BucketVersioningStatusEnabled}
	if _, err := export.NewS3(s.AWS).PutBucketVersioning(ctx, &s3.PutBucketVersioningInput{Bucket: &s.RosterBucket, VersioningConfiguration: versioned}); err != nil {
		return err
	}
	_, err := export.NewS3(s.AWS).PutBucketNotificationConfiguration(ctx, &s3.PutBucketNotificationConfigurationInput{
		Bucket: &s.RosterBucket, NotificationConfiguration: &s3types.NotificationConfiguration{QueueConfigurations: []s3types.QueueConfiguration{to}},
	})
	return err
}

func (s *Sandbox) queueARN(name string) string {
	return fmt.Sprintf("arn:aws:sqs:%s:%s:%s-%s", Region, account, s.Name, name)
}

// createQueue makes the queue of a function with the given timeout, or with
// none, the dead-letter queue.
func (s *Sandbox) createQueue(ctx context.Context, url *string, name string, timeout time.Duration) error {
	in := &sqs.CreateQueueInput{QueueName: aws.String(s.Name + "-" + name)}
	if receives := maxReceiveCount; timeout > 0 {
		if timeout == longTimeout {
			receives = maxLongReceiveCount
		}
		in.Attributes = map[string]string{
			"VisibilityTimeout": strconv.Itoa(visibilityFactor * int(timeout.Seconds())),
			"RedrivePolicy":     fmt.Sprintf(`{"deadLetterTargetArn":%q,"maxReceiveCount":"%d"}`, s.queueARN("dead-letters"), receives),
		}
	}
	client := sqs.NewFromConfig(s.AWS)
	out, err := client.CreateQueue(ctx, in)
	if err == nil {
		*url = *out.QueueUrl
	}
	return s.created(err, func(ctx context.Context) error {
		_, err := client.DeleteQueue(ctx, &sqs.DeleteQueueInput{QueueUrl: url})
		return err
	})
}

func (s *Sandbox) createSecret(ctx context.Context, arn *string, name, value string) error {
	client := secretsmanager.NewFromConfig(s.AWS)
	out, err := client.CreateSecret(ctx, &secretsmanager.CreateSecretInput{Name: aws.String(s.Name + "-" + name), SecretString: &value})
	if err == nil {
		*arn = *out.ARN
	}
	return s.created(err, func(ctx context.Context) error {
		_, err := client.DeleteSecret(ctx, &secretsmanager.DeleteSecretInput{SecretId: arn, ForceDeleteWithoutRecovery: aws.Bool(true)})
		return err
	})
}

func (s *Sandbox) createSigningKey(ctx context.Context) error {
	if s.SignExports != "true" {
		return nil
	}
	client := kms.NewFromConfig(s.AWS)
	out, err := client.CreateKey(ctx, &kms.CreateKeyInput{KeySpec: kmstypes.KeySpecEccNistP256, KeyUsage: kmstypes.KeyUsageTypeSignVerify})
	if err == nil {
		s.SigningKeyARN = *out.KeyMetadata.Arn
	}
	return s.created(err, func(ctx context.Context) error {
		_, err := client.ScheduleKeyDeletion(ctx, &kms.ScheduleKeyDeletionInput{KeyId: out.KeyMetadata.Arn})
		return err
	})
}

func (s *Sandbox) created(err error, cleanup func(context.Context) error) error {
	if err == nil {
		s.cleanups = append(s.cleanups, cleanup)
	}
	return err
}

// SetSecret gives one of the stack's secrets a new value.
func (s *Sandbox) SetSecret(ctx context.Context, arn, value string) error {
	_, err := secretsmanager.NewFromConfig(s.AWS).PutSecretValue(ctx, &secretsmanager.PutSecretValueInput{SecretId: &arn, SecretString: &value})
	return err
}

// HelixSecret returns the value of a Helix secret with an access key.
func HelixSecret(c helix.Credentials) string { return secret.Helix{Credentials: c}.JSON() }

// jsonText is for values that always encode.
func jsonText[T any](value T) string {
	data, _ := json.Marshal(value)
	return string(data)
}
