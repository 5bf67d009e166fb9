package doctor

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/aws/aws-sdk-go-v2/service/sesv2"
	"github.com/aws/aws-sdk-go-v2/service/sesv2/types"

	"github.com/helixprov/helixprov/internal/admin/stack"
)

func (d Doctor) mail(ctx context.Context, s stack.Stack) {
	ses := sesv2.NewFromConfig(s.AWS)
	const sender = "mail sender"
	switch identity, err := verifiedIdentity(ctx, ses, s.MailFrom); {
	case err != nil:
		d.warn(sender, fmt.Sprintf("could not be read: %v", err), getAccess)
	case identity == "":
		d.failed(sender, fmt.Errorf("SES in %s has verified neither %s nor its domain, and so refuses every mail", s.AWS.Region, s.MailFrom),
			"In that region's SES, create an identity for either, and finish its verification.")
	default:
		d.ok(sender, "SES has verified %s", identity)
	}

	const name = "mail account"
	switch account, err := ses.GetAccount(ctx, &sesv2.GetAccountInput{}); {
	case err != nil:
		d.warn(name, fmt.Sprintf("could not be read: %v", err), getAccess)
	case !account.SendingEnabled:
		d.failed(name, errors.New("SES has turned sending off for this account and region"), "See the account's status in the SES console.")
	case !account.ProductionAccessEnabled:
		d.warn(name, "is in SES's sandbox, which refuses a mail unless all its recipients are verified", "Request production access in the SES console, or verify each recipient.")
	default:
		d.ok(name, "may send to any address")
	}
	if s.ReviewMailTo == "" {
		d.warn("review mail", "goes to nobody", "Set the parameter ReviewMailTo.")
	}
}

// verifiedIdentity returns the address, its domain or a domain above that, if SES lets one send.
func verifiedIdentity(ctx context.Context, ses *sesv2.Client, address string) (string, error) {
	for identity, separator := address, "@"; strings.Contains(identity, separator); separator = "." {
		found, err := ses.GetEmailIdentity(ctx, &sesv2.GetEmailIdentityInput{EmailIdentity: &identity})
		if _, missing := errors.AsType[*types.NotFoundException](err); err != nil && !missing {
			return "", err
		} else if !missing && found.VerifiedForSendingStatus {
			return identity, nil
		}
		_, identity, _ = strings.Cut(identity, separator)
	}
	return "", nil
}
