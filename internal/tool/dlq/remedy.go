package dlq

import "github.com/helixprov/helixprov/internal/platform/queue"

// Remedies says what to do about each reason.
func Remedies() map[queue.Reason]string {
	return map[queue.Reason]string{
		queue.InvalidEvent:     "Mend the sender. Then 'helixprov dlq replay ID --body FILE' with the corrected event, or 'helixprov dlq drop ID'.",
		queue.Rejected:         "Correct the data at its source and drop the letter, or 'helixprov dlq replay ID --body FILE'.",
		queue.Forbidden:        "Grant the missing permission ('helixprov doctor --write' tries each call), then 'helixprov dlq replay --reason forbidden'.",
		queue.Conflict:         "See 'helixprov show PERSON'. If the account is theirs, 'helixprov link PERSON ACCOUNT'. Then replay.",
		queue.Ambiguous:        "Pick the right account with 'helixprov link PERSON ACCOUNT', then replay.",
		queue.Unmatched:        "'helixprov send offboard --id PERSON --email ADDRESS', or nothing if they had no account. Then drop the letter.",
		queue.Protected:        "Make the change by hand in Helix and drop the letter, or take the account out of ProtectedLogins and replay.",
		queue.AccountMissing:   "'helixprov send onboard' to create the account again, or 'helixprov send offboard' if they have left. Then drop the letter.",
		queue.RetriesExhausted: "Find the cause with 'helixprov doctor', then 'helixprov dlq replay --reason retries_exhausted'.",
	}
}
