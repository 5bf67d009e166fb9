package infratest

import (
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"
	"go.yaml.in/yaml/v3"
)

// Resource is one resource of a template.
type Resource struct {
	Type                string     `yaml:"Type"`
	DeletionPolicy      string     `yaml:"DeletionPolicy"`
	UpdateReplacePolicy string     `yaml:"UpdateReplacePolicy"`
	Properties          Properties `yaml:"Properties"`
}

// Properties are those that tests read, of all types of resource together.
type Properties struct {
	// A function's:
	CodeURI     string `yaml:"CodeUri"`
	Timeout     int    `yaml:"Timeout"`
	Role        string `yaml:"Role"`
	Environment struct {
		Variables map[string]string `yaml:"Variables"`
	} `yaml:"Environment"`
	LoggingConfig struct {
		LogGroup string `yaml:"LogGroup"`
	} `yaml:"LoggingConfig"`
	Events    map[string]Trigger `yaml:"Events"`
	VpcConfig *struct{}          `yaml:"VpcConfig"`

	// An API's, and a log group's:
	AccessLog struct {
		Destination string `yaml:"DestinationArn"`
	} `yaml:"AccessLogSettings"`
	LogGroupName string `yaml:"LogGroupName"`

	// A queue's:
	VisibilityTimeout      int `yaml:"VisibilityTimeout"`
	MessageRetentionPeriod int `yaml:"MessageRetentionPeriod"`
	RedrivePolicy          struct {
		Target      string `yaml:"deadLetterTargetArn"`
		MaxReceives int    `yaml:"maxReceiveCount"`
	} `yaml:"RedrivePolicy"`

	// A table's:
	TableName  string    `yaml:"TableName"`
	Attributes []keyPart `yaml:"AttributeDefinitions"`
	KeySchema  []keyPart `yaml:"KeySchema"`
	Indexes    []index   `yaml:"GlobalSecondaryIndexes"`
	Protected  bool      `yaml:"DeletionProtectionEnabled"`

	// A bucket's:
	Lifecycle struct {
		Rules []struct {
			Noncurrent struct {
				Days string `yaml:"NoncurrentDays"`
			} `yaml:"NoncurrentVersionExpiration"`
		} `yaml:"Rules"`
	} `yaml:"LifecycleConfiguration"`
	Notifications struct {
		Queues []struct {
			Event string `yaml:"Event"`
			Queue string `yaml:"Queue"`
		} `yaml:"QueueConfigurations"`
	} `yaml:"NotificationConfiguration"`

	// A role's or a policy's:
	Boundary       string       `yaml:"PermissionsBoundary"`
	Policies       []Properties `yaml:"Policies"`
	PolicyDocument struct {
		Statement []statement `yaml:"Statement"`
	} `yaml:"PolicyDocument"`

	// A key's:
	KeySpec   string `yaml:"KeySpec"`
	KeyUsage  string `yaml:"KeyUsage"`
	KeyPolicy struct {
		Statement []keyStatement `yaml:"Statement"`
	} `yaml:"KeyPolicy"`

	// A rule's:
	EventPattern map[string][]string `yaml:"EventPattern"`
	Targets      []struct {
		InputPath string `yaml:"InputPath"`
	} `yaml:"Targets"`

	// A nested stack's:
	Location   string            `yaml:"Location"`
	Parameters map[string]string `yaml:"Parameters"`

	// An alarm's or a dashboard's:
	AlarmName        string   `yaml:"AlarmName"`
	AlarmDescription string   `yaml:"AlarmDescription"`
	AlarmActions     []string `yaml:"AlarmActions"`
	Namespace        string   `yaml:"Namespace"`
	MetricName       string   `yaml:"MetricName"`
	Dimensions       []struct {
		Name  string `yaml:"Name"`
		Value string `yaml:"Value"`
	} `yaml:"Dimensions"`
	Metrics []struct {
		Stat struct {
			Metric Properties `yaml:"Metric"`
		} `yaml:"MetricStat"`
	} `yaml:"Metrics"`
	EvaluationPeriods string `yaml:"EvaluationPeriods"`
	TreatMissingData  string `yaml:"TreatMissingData"`
	DashboardBody     string `yaml:"DashboardBody"`
}

// Trigger is one of a function's Events.
type Trigger struct {
	Type       string `yaml:"Type"`
	Properties struct {
		Stream       string `yaml:"Stream"`
		MaxRecordAge int    `yaml:"MaximumRecordAgeInSeconds"`
		Destinations struct {
			OnFailure struct {
				Destination string `yaml:"Destination"`
			} `yaml:"OnFailure"`
		} `yaml:"DestinationConfig"`
		Queue         string   `yaml:"Queue"`
		BatchSize     int      `yaml:"BatchSize"`
		ResponseTypes []string `yaml:"FunctionResponseTypes"`
		Method        string   `yaml:"Method"`
		Path          string   `yaml:"Path"`
		Input         string   `yaml:"Input"`
		Schedule      string   `yaml:"ScheduleExpression"`
		Boundary      string   `yaml:"PermissionsBoundary"`
	} `yaml:"Properties"`
}

// Trigger returns a function's trigger of a type, which is zero if it has none.
func (p Properties) Trigger(kind string) Trigger {
	for _, t := range p.Events {
		if t.Type == kind {
			return t
		}
	}
	return Trigger{}
}

type statement struct {
	Effect   string    `yaml:"Effect"`
	Action   oneOrMore `yaml:"Action"`
	Resource oneOrMore `yaml:"Resource"`

	Condition map[string]map[string]oneOrMore `yaml:"Condition"` // by operator and key
}

type keyStatement struct {
	statement `yaml:",inline"`
	Principal struct {
		AWS string `yaml:"AWS"`
	} `yaml:"Principal"`
}

type oneOrMore []string

func (list *oneOrMore) UnmarshalYAML(n *yaml.Node) error {
	if n.Kind == yaml.ScalarNode {
		*list = oneOrMore{n.Value}
		return nil
	}
	return n.Decode((*[]string)(list))
}

type keyPart struct {
	Name    string                    `yaml:"AttributeName"`
	Type    types.ScalarAttributeType `yaml:"AttributeType"`
	KeyType types.KeyType             `yaml:"KeyType"`
}

type index struct {
	Name       string    `yaml:"IndexName"`
	KeySchema  []keyPart `yaml:"KeySchema"`
	Projection struct {
		Type       types.ProjectionType `yaml:"ProjectionType"`
		Attributes []string             `yaml:"NonKeyAttributes"`
	} `yaml:"Projection"`
}

// Table returns the request that creates a table with p's keys and indexes.
func (p Properties) Table(name string) *dynamodb.CreateTableInput {
	schema := func(parts []keyPart) (keys []types.KeySchemaElement) {
		for _, part := range parts {
			keys = append(keys, types.KeySchemaElement{AttributeName: &part.Name, KeyType: part.KeyType})
		}
		return keys
	}
	table := &dynamodb.CreateTableInput{TableName: &name, BillingMode: types.BillingModePayPerRequest, KeySchema: schema(p.KeySchema)}
	for _, a := range p.Attributes {
		table.AttributeDefinitions = append(table.AttributeDefinitions, types.AttributeDefinition{AttributeName: &a.Name, AttributeType: a.Type})
	}
	for _, i := range p.Indexes {
		table.GlobalSecondaryIndexes = append(table.GlobalSecondaryIndexes, types.GlobalSecondaryIndex{
			IndexName: &i.Name, KeySchema: schema(i.KeySchema),
			Projection: &types.Projection{ProjectionType: i.Projection.Type, NonKeyAttributes: i.Projection.Attributes},
		})
	}
	return table
}
