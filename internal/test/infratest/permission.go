package infratest

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

// Permission is an IAM action on a resource, which is named as the template does.
type Permission struct{ Action, Resource string }

func (p Permission) covers(needed Permission) bool {
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(p.Resource), `\*`, ".*") + "$"
	return p.Action == needed.Action && regexp.MustCompile(pattern).MatchString(needed.Resource)
}

// Grants lists what a role or a policy allows, one action on one resource at a time.
func (p Properties) Grants() []Permission {
	var grants []Permission
	for _, policy := range p.Policies {
		grants = append(grants, policy.Grants()...)
	}
	for _, s := range p.PolicyDocument.Statement {
		for _, action := range s.Action {
			for _, resource := range s.Resource {
				if s.Effect == "Allow" {
					grants = append(grants, Permission{action, resource})
				}
			}
		}
	}
	return grants
}

// addKeyGrants gives each role what a key's own policy allows it, which is as good as a policy of the role's.
func (t Template) addKeyGrants() {
	for key, p := range t.OfType("AWS::KMS::Key") {
		for _, s := range p.KeyPolicy.Statement {
			if role, ok := t.Resources[ID(s.Principal.AWS)]; ok {
				s.Resource = oneOrMore{"${" + key + ".Arn}"}
				role.Properties.PolicyDocument.Statement = append(role.Properties.PolicyDocument.Statement, s.statement)
				t.Resources[ID(s.Principal.AWS)] = role
			}
		}
	}
}

// LambdaNeeds is what Lambda itself does with a function's role.
func (p Properties) LambdaNeeds() []Permission {
	logs := "${" + ID(p.LoggingConfig.LogGroup) + ".Arn}"
	needs := []Permission{{"logs:CreateLogStream", logs}, {"logs:PutLogEvents", logs}}
	if queue := p.Trigger("SQS").Properties.Queue; queue != "" {
		needs = append(needs, Permission{"sqs:ReceiveMessage", queue}, Permission{"sqs:DeleteMessage", queue}, Permission{"sqs:GetQueueAttributes", queue})
	}
	if source := p.Trigger("DynamoDB").Properties; source.Stream != "" {
		for _, action := range []string{"DescribeStream", "GetRecords", "GetShardIterator"} {
			needs = append(needs, Permission{"dynamodb:" + action, source.Stream})
		}
		needs = append(needs, Permission{"dynamodb:ListStreams", "*"}, Permission{"sqs:SendMessage", source.Destinations.OnFailure.Destination})
	}
	if p.VpcConfig != nil {
		for _, action := range []string{"CreateNetworkInterface", "DescribeNetworkInterfaces", "DescribeSubnets", "DeleteNetworkInterface", "AssignPrivateIpAddresses", "UnassignPrivateIpAddresses"} {
			needs = append(needs, Permission{"ec2:" + action, "*"})
		}
	}
	return needs
}

// Usage collects the permissions that were needed. It is safe for concurrent use.
type Usage struct {
	mu     sync.Mutex
	needed map[Permission]bool
}

// Note adds to u.
func (u *Usage) Note(needed ...Permission) {
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.needed == nil {
		u.needed = map[Permission]bool{}
	}
	for _, p := range needed {
		u.needed[p] = true
	}
}

// Compare returns what was needed and is not granted, and the reverse.
func (u *Usage) Compare(grants []Permission) (denied, unused []Permission) {
	u.mu.Lock()
	defer u.mu.Unlock()
	unused = slices.Clone(grants)
	for needed := range u.needed {
		covers := func(p Permission) bool { return p.covers(needed) }
		if unused = slices.DeleteFunc(unused, covers); !slices.ContainsFunc(grants, covers) {
			denied = append(denied, needed)
		}
	}
	return denied, unused
}
