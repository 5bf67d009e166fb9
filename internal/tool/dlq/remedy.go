package dlq

import "github.com/helixprov/helixprov/internal/rule/refusal"

// Remedies says what to do about each reason.
func Remedies() map[refusal.Reason]string {
	return map[refusal.Reason]string{
		refusal.InvalidEvent:     "Mend the sender. Then 'helixprov dlq replay ID --body FILE' with the corrected event, or 'helixprov dlq drop ID'.",
		refusal.Rejected:         "Correct the data at its source and drop the letter, or 'helixprov dlq replay ID --body FILE'.",
		refusal.Forbidden:        "Grant the missing permission ('helixprov doctor --write' tries each call), then 'helixprov dlq replay --reason forbidden'.",
		refusal.Conflict:         "See 'helixprov show PERSON'. If the account is theirs, 'helixprov link PERSON ACCOUNT'. Then replay.",
		refusal.Ambiguous:        "Pick the right account with 'helixprov link PERSON ACCOUNT', then replay.",
		refusal.Unmatched:        "'helixprov send offboard --id PERSON --email ADDRESS', with --cancel instead if the id was mistyped, or nothing if they had no account. Then drop the letter.",
		refusal.Protected:        "Make the change by hand in Helix and drop the letter, or take the account out of ProtectedLogins and replay.",
		refusal.AccountMissing:   "'helixprov send onboard' to create the account again, or 'helixprov send offboard' if they have left. Then drop the letter.",
		refusal.RetriesExhausted: "Find the cause with 'helixprov doctor', then 'helixprov dlq replay --reason retries_exhausted'.",
	}
}
