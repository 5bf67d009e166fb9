package signin

import (
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

const useTenant = "use https://login.microsoftonline.com/TENANT/v2.0, where TENANT is the Directory (tenant) ID of your app registration"

var (
	// entraHosts includes the national clouds and the older names.
	entraHosts = []string{
		"login.microsoftonline.com", "login.microsoftonline.us", "login.partner.microsoftonline.cn",
		"login.chinacloudapi.cn", "login.microsoft.com", "login.windows.net", "sts.windows.net", "login.live.com",
	}

	// The id is that of the tenant of all personal Microsoft accounts.
	manyTenants = regexp.MustCompile(`(?i)\{tenant(id)?\}|9188040d-6c67-4c5b-b112-36a304b66dad|^/(common|organizations|consumers)(/v2\.0)?/?$`)
	oneTenant   = regexp.MustCompile(`^/[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/v2\.0$`)
)

// CheckIssuer says what is wrong with an issuer's URL, without calling it.
func CheckIssuer(issuer string) error {
	u, err := url.Parse(issuer)
	if err != nil || u.Hostname() == "" || u.User != nil || strings.ContainsAny(issuer, "?# ") {
		// It is not quoted, since it may be a secret in the wrong field.
		return errors.New("the issuer must be a URL such as https://corp.okta.com, with no login, query or fragment")
	}
	switch {
	case u.Scheme != "https" && (u.Scheme != "http" || !isLoopback(u)):
		return fmt.Errorf("the issuer %s must use https (plain http is for loopback only)", issuer)
	case manyTenants.MatchString(u.Path):
		return fmt.Errorf("the issuer %s signs in people from outside your organization: %s", issuer, useTenant)
	case slices.Contains(entraHosts, strings.TrimSuffix(strings.ToLower(u.Hostname()), ".")) && !oneTenant.MatchString(u.Path):
		return fmt.Errorf("the issuer %s is not how Entra names one tenant: %s, in lower case", issuer, useTenant)
	case strings.Contains(u.Path, "/.well-known/"):
		before, _, _ := strings.Cut(issuer, "/.well-known/")
		return fmt.Errorf("%s is a document of the issuer: use %s", issuer, before)
	}
	return nil
}

func isLoopback(u *url.URL) bool {
	addr, err := netip.ParseAddr(u.Hostname())
	return u.Hostname() == "localhost" || err == nil && addr.IsLoopback()
}
