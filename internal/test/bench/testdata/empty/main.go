// This is the yardstick for a cold start: a handler that does nothing, and makes
// the same SDK clients as a worker.
package main

import (
	"context"
	"log"

	"github.com/aws/aws-lambda-go/events"
	"github.com/aws/aws-lambda-go/lambda"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/secretsmanager"
	"github.com/aws/aws-sdk-go-v2/service/sqs"
)

func main() {
	cfg, err := config.LoadDefaultConfig(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	table, secrets, queues := dynamodb.NewFromConfig(cfg), secretsmanager.NewFromConfig(cfg), sqs.NewFromConfig(cfg)
	lambda.StartHandlerFunc(func(ctx context.Context, batch events.SQSEvent) (events.SQSEventResponse, error) {
		if len(batch.Records) > 10 { // never, but it keeps the clients linked
			_, _ = table.GetItem(ctx, nil)
			_, _ = secrets.GetSecretValue(ctx, nil)
			_, _ = queues.SendMessageBatch(ctx, nil)
		}
		return events.SQSEventResponse{}, nil
	})
}
