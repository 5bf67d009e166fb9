package stack

// Parameters are the template's parameters that the functions or the tool read. A blank
// one has its default.
type Parameters struct {
	HelixURL          string
	HelixSecretARN    string
	TimeZone          string
	LoginPattern      string
	AuthType          string
	ProtectedLogins   string
	RemovalLimit      string
	RemovalDelayHours string
	MatchOn           string
	BulkPercent       string
	DryRun            string
	HistoryDays       string
	HelixConcurrency  string

	EventBusName string

	SignExports        string
	RemovalTargetHours string
	CertifySchedule    string
	CertifyDays        string

	Scim           string
	ScimGraceHours string

	ConsoleIssuer    string
	ConsoleSecretARN string
	ConsoleReaders   string
	ConsoleReviewers string
	ConsoleOperators string

	MailFrom     string
	ReviewMailTo string

	HRSystem        string
	HRURL           string
	HRSchedule      string
	HRSecretARN     string
	Scope           string
	OnLeavingScope  string
	RosterDateOrder string
	RosterEncoding  string
	RosterColumns   string
	RosterSources   string
}

// DefaultZone is the template's. The functions have none, since a guess would move every last day.
const DefaultZone = "UTC"

// IsDryRun reports whether the stack writes nothing to Helix.
func (p *Parameters) IsDryRun() bool { return p.DryRun == "true" }

// HasHR reports whether an HR system is named.
func (p *Parameters) HasHR() bool { return p.HRSystem != "" && p.HRSystem != "none" }

// Outputs are the template's outputs.
type Outputs struct {
	WebhookURL         string
	WebhookSecretARN   string
	OnboardQueueURL    string
	UpdateQueueURL     string
	OffboardQueueURL   string
	AuditQueueURL      string
	DeadLetterQueueURL string
	LedgerTable        string
	AuditBucket        string
	IntakeQueueURL     string
	RosterBucket       string
	ReadBucket         string
	AlarmTopicARN      string
	ScimURL            string
	ScimSecretARN      string
	ConsoleURL         string
	ConsoleKeyARN      string
	SigningKeyARN      string
}

// Setting ties a parameter or an output to the variable that functions read it
// from. A test holds these to template.yaml.
type Setting struct {
	Key      string
	Variable string // empty if no function reads it
	Value    *string
}

// Settings lists the fields of p.
func (p *Parameters) Settings() []Setting {
	return []Setting{
		{"HelixUrl", "HELIX_URL", &p.HelixURL},
		{"HelixSecretArn", "HELIX_SECRET_ARN", &p.HelixSecretARN},
		{"TimeZone", "TIME_ZONE", &p.TimeZone},
		{"LoginPattern", "LOGIN_PATTERN", &p.LoginPattern},
		{"AuthType", "AUTH_TYPE", &p.AuthType},
		{"ProtectedLogins", "PROTECTED_LOGINS", &p.ProtectedLogins},
		{"RemovalLimit", "REMOVAL_LIMIT", &p.RemovalLimit},
		{"RemovalDelayHours", "REMOVAL_DELAY_HOURS", &p.RemovalDelayHours},
		{"MatchOn", "MATCH_ON", &p.MatchOn},
		{"BulkPercent", "BULK_PERCENT", &p.BulkPercent},
		{"DryRun", "DRY_RUN", &p.DryRun},
		{"HistoryDays", "HISTORY_DAYS", &p.HistoryDays},
		{"HelixConcurrency", "", &p.HelixConcurrency},
		{"EventBusName", "EVENT_BUS_NAME", &p.EventBusName},
		{"SignExports", "", &p.SignExports},
		{"RemovalTargetHours", "REMOVAL_TARGET_HOURS", &p.RemovalTargetHours},
		{"CertifySchedule", "", &p.CertifySchedule},
		{"CertifyDays", "CERTIFY_DAYS", &p.CertifyDays},
		{"Scim", "", &p.Scim},
		{"ScimGraceHours", "SCIM_GRACE_HOURS", &p.ScimGraceHours},
		{"ConsoleIssuer", "CONSOLE_ISSUER", &p.ConsoleIssuer},
		{"ConsoleSecretArn", "CONSOLE_SECRET_ARN", &p.ConsoleSecretARN},
		{"ConsoleReaders", "CONSOLE_READERS", &p.ConsoleReaders},
		{"ConsoleReviewers", "CONSOLE_REVIEWERS", &p.ConsoleReviewers},
		{"ConsoleOperators", "CONSOLE_OPERATORS", &p.ConsoleOperators},
		{"MailFrom", "MAIL_FROM", &p.MailFrom},
		{"ReviewMailTo", "REVIEW_MAIL_TO", &p.ReviewMailTo},
		{"HRSystem", "HR_SYSTEM", &p.HRSystem},
		{"HRUrl", "HR_URL", &p.HRURL},
		{"HRSchedule", "HR_SCHEDULE", &p.HRSchedule},
		{"HRSecretArn", "HR_SECRET_ARN", &p.HRSecretARN},
		{"Scope", "SCOPE", &p.Scope},
		{"OnLeavingScope", "ON_LEAVING_SCOPE", &p.OnLeavingScope},
		{"RosterDateOrder", "ROSTER_DATE_ORDER", &p.RosterDateOrder},
		{"RosterEncoding", "ROSTER_ENCODING", &p.RosterEncoding},
		{"RosterColumns", "ROSTER_COLUMNS", &p.RosterColumns},
		{"RosterSources", "ROSTER_SOURCES", &p.RosterSources},
	}
}

// Settings lists the fields of o.
func (o *Outputs) Settings() []Setting {
	return []Setting{
		{"WebhookUrl", "", &o.WebhookURL},
		{"WebhookSecretArn", "WEBHOOK_SECRET_ARN", &o.WebhookSecretARN},
		{"OnboardQueueUrl", "ONBOARD_QUEUE_URL", &o.OnboardQueueURL},
		{"UpdateQueueUrl", "UPDATE_QUEUE_URL", &o.UpdateQueueURL},
		{"OffboardQueueUrl", "OFFBOARD_QUEUE_URL", &o.OffboardQueueURL},
		{"AuditQueueUrl", "AUDIT_QUEUE_URL", &o.AuditQueueURL},
		{"DeadLetterQueueUrl", "DEAD_LETTER_QUEUE_URL", &o.DeadLetterQueueURL},
		{"LedgerTable", "LEDGER_TABLE", &o.LedgerTable},
		{"AuditBucket", "AUDIT_BUCKET", &o.AuditBucket},
		{"IntakeQueueUrl", "INTAKE_QUEUE_URL", &o.IntakeQueueURL},
		{"RosterBucket", "ROSTER_BUCKET", &o.RosterBucket},
		{"ReadBucket", "READ_BUCKET", &o.ReadBucket},
		{"AlarmTopicArn", "", &o.AlarmTopicARN},
		{"ScimUrl", "", &o.ScimURL},
		{"ScimSecretArn", "SCIM_SECRET_ARN", &o.ScimSecretARN},
		{"ConsoleUrl", "CONSOLE_URL", &o.ConsoleURL},
		{"ConsoleKeyArn", "CONSOLE_KEY_ARN", &o.ConsoleKeyARN},
		{"SigningKeyArn", "SIGNING_KEY_ARN", &o.SigningKeyARN},
	}
}
