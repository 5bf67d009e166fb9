// Package tables does to a sandbox's ledger what DynamoDB's backups, and accidents, do to a real one.
package tables

import (
	"context"
	"crypto/rand"
	"slices"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"

	"github.com/helixprov/helixprov/internal/admin/stack"
)

type item = map[string]types.AttributeValue

// Backup copies a stack's ledger into a new table without its index, and returns that table's name.
func Backup(ctx context.Context, s stack.Stack) (string, error) {
	db, name := dynamodb.NewFromConfig(s.AWS), "backup-"+rand.Text()
	_, err := db.CreateTable(ctx, &dynamodb.CreateTableInput{
		TableName: &name, BillingMode: types.BillingModePayPerRequest,
		KeySchema: []types.KeySchemaElement{{AttributeName: aws.String("pk"), KeyType: types.KeyTypeHash}, {AttributeName: aws.String("sk"), KeyType: types.KeyTypeRange}},
		AttributeDefinitions: []types.AttributeDefinition{
			{AttributeName: aws.String("pk"), AttributeType: types.ScalarAttributeTypeS}, {AttributeName: aws.String("sk"), AttributeType: types.ScalarAttributeTypeS},
		},
	})
	if err != nil {
		return "", err
	}
	return name, each(ctx, s, name, everything, func(i item) types.WriteRequest { return types.WriteRequest{PutRequest: &types.PutRequest{Item: i}} })
}

// Lose empties a stack's ledger.
func Lose(ctx context.Context, s stack.Stack) error { return LoseSome(ctx, s, everything) }

func everything(string) bool { return true }

// LoseSome deletes the items whose partition keys lost picks, as a purge does that is stopped halfway.
func LoseSome(ctx context.Context, s stack.Stack, lost func(partition string) bool) error {
	return each(ctx, s, s.LedgerTable, lost, func(i item) types.WriteRequest {
		return types.WriteRequest{DeleteRequest: &types.DeleteRequest{Key: item{"pk": i["pk"], "sk": i["sk"]}}}
	})
}

// Drop deletes a table that [Backup] made.
func Drop(ctx context.Context, s stack.Stack, name string) error {
	_, err := dynamodb.NewFromConfig(s.AWS).DeleteTable(ctx, &dynamodb.DeleteTableInput{TableName: &name})
	return err
}

// each makes one write to a table for each picked item of the ledger. The emulator has them all on one page.
func each(ctx context.Context, s stack.Stack, table string, picked func(partition string) bool, write func(item) types.WriteRequest) error {
	db := dynamodb.NewFromConfig(s.AWS)
	all, err := db.Scan(ctx, &dynamodb.ScanInput{TableName: &s.LedgerTable})
	if err != nil {
		return err
	}
	others := func(i item) bool {
		pk, ok := i["pk"].(*types.AttributeValueMemberS)
		return !ok || !picked(pk.Value)
	}
	for items := range slices.Chunk(slices.DeleteFunc(all.Items, others), 25) {
		var writes []types.WriteRequest
		for _, i := range items {
			writes = append(writes, write(i))
		}
		if _, err := db.BatchWriteItem(ctx, &dynamodb.BatchWriteItemInput{RequestItems: map[string][]types.WriteRequest{table: writes}}); err != nil {
			return err
		}
	}
	return nil
}
