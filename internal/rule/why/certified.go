package why

import (
	"fmt"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// revoked says how a certification took an account.
func (c Case) revoked(lost lifecycle.Removal) string {
	text := fmt.Sprintf("the certification %.100s removed %s on %s", lost.Certification, lost.User.PrincipalID, c.day(lost.At))
	return text + decidedBy(c.last(lost.User.ID, history.Revoked).By)
}

// revoking says that a certification's order to delete an account, which is called what, is yet to be carried out.
func (c Case) revoking(order lifecycle.Revocation, what string) string {
	state := "is under way"
	if c.Paused && !c.Urgent() {
		state = "waits because an operator has paused all changes"
	}
	return fmt.Sprintf("the certification %.100s removes %s%s; that %s", order.Cause.ID, what, decidedBy(order.By), state)
}

func decidedBy(by string) string {
	if by == "" {
		return ""
	}
	return fmt.Sprintf(", as %.100s decided", Operator(by))
}
