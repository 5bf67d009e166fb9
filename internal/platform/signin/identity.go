package signin

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
)

const (
	maxAddress = 254 // bytes, as in SMTP
	maxName    = 80  // characters

	// guestMark ends the guest's own address within their UPN, as in ann_home.example#EXT#@corp.example.
	guestMark = "#ext#"
)

// identify says who a verified token is about. info is the userinfo reply, if there was one.
func identify(token, info claims) Identity {
	who := Identity{
		Address: trustedAddress(token, info),
		Name:    displayName(string(cmp.Or(token.Name, info.Name))),
		Aliases: aliases(token, info),
		Overage: token.HasGroups == yes || token.Elsewhere.Groups != "",
	}
	for _, group := range slices.Concat(token.Roles, token.Groups, info.Roles, info.Groups) {
		who.Groups = append(who.Groups, string(group))
	}
	return who
}

// trustedAddress returns the address that the issuer vouches for, or "".
func trustedAddress(token, info claims) string {
	var address text
	switch {
	case token.fromEntra():
		address = entraAddress(token)
	case token.EmailVerified == yes:
		address = token.Email
	case info.EmailVerified == yes:
		// It speaks of the address beside it, which need not be the token's.
		address = info.Email
	}
	for _, c := range []claims{token, info} {
		if (c.EmailVerified == no || c.DomainVerified == no) && strings.EqualFold(string(c.Email), string(address)) {
			return ""
		}
	}
	// Outside ASCII, two addresses can look alike, or become one in lower case.
	local, domain, _ := strings.Cut(string(address), "@")
	if local == "" || domain == "" || strings.Contains(domain, "@") || len(address) > maxAddress || strings.ContainsFunc(string(address), notPlain) {
		return ""
	}
	return strings.ToLower(string(address))
}

// entraAddress trusts only an address in a domain that the tenant has verified. A member's
// email can be anything unless xms_edov says so, while their UPN is always in one.
// preferred_username has no set form, and a guest's details are another directory's word.
func entraAddress(c claims) text {
	guest := c.Guest == yes ||
		c.Home != "" && !strings.Contains(string(c.Home), "/"+string(c.Tenant)+"/") ||
		strings.Contains(strings.ToLower(string(c.UPN)), guestMark)
	switch {
	case guest:
		return ""
	case c.DomainVerified == yes && c.Email != "":
		return c.Email
	}
	return c.UPN
}

func aliases(token, info claims) []string {
	named := []text{token.Email, token.Username, token.UPN, token.UniqueName, info.Email, info.Username}
	if strings.Contains(token.Subject, "@") {
		named = append(named, text(token.Subject))
	}
	if own, _, guest := strings.Cut(strings.ToLower(string(token.UPN)), guestMark); guest {
		if at := strings.LastIndex(own, "_"); at > 0 {
			named = append(named, text(own[:at]+"@"+own[at+1:]))
		}
	}
	var all []string
	for _, name := range named {
		if alias := strings.ToLower(strings.TrimSpace(string(name))); alias != "" && len(alias) <= maxAddress {
			all = append(all, alias)
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// displayName makes one short line of a name.
func displayName(name string) string {
	line := []rune(strings.Join(strings.FieldsFunc(name, func(r rune) bool {
		return unicode.In(r, unicode.White_Space, unicode.Cc, unicode.Bidi_Control)
	}), " "))
	return string(line[:min(len(line), maxName)])
}
