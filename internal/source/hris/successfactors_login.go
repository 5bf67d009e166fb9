package hris

import (
	"context"
	"crypto/rand"
	"crypto/rsa"
	"crypto/tls"
	"encoding/base64"
	"encoding/json"
	"net/url"
	"time"

	"github.com/beevik/etree"
	dsig "github.com/russellhaering/goxmldsig"
	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"
)

type sapSecret struct {
	CompanyID   string `json:"company_id"`
	ClientID    string `json:"client_id"`
	UserID      string `json:"user_id"`
	PrivateKey  string `json:"private_key"`
	Certificate string `json:"certificate"`
}

// sapLogin calls POST /oauth/token. It never uses /oauth/idp, which would be sent the private key.
func sapLogin(ctx context.Context, c *Client, secret []byte) (*oauth2.Token, error) {
	var value sapSecret
	if json.Unmarshal(secret, &value) != nil || value.CompanyID == "" || value.ClientID == "" || value.UserID == "" {
		return nil, secretError(`must be JSON with "company_id", "client_id", "user_id", "private_key" and "certificate"`)
	}
	tokenURL := c.url + "/oauth/token"
	assertion, err := value.sign(value.assertion(tokenURL, time.Now().UTC())) // the server knows nothing of a sandbox's clock
	if err != nil {
		return nil, err
	}
	config := clientcredentials.Config{ClientID: value.ClientID, TokenURL: tokenURL, AuthStyle: oauth2.AuthStyleInParams, EndpointParams: url.Values{
		"grant_type": {"urn:ietf:params:oauth:grant-type:saml2-bearer"}, "company_id": {value.CompanyID},
		"assertion": {base64.StdEncoding.EncodeToString(assertion)},
		"new_token": {"true"}, // or the one that has just been refused may come back
	}}
	return config.Token(ctx)
}

// assertion has all that any known client sends, since the least that will do is not published.
func (s sapSecret) assertion(recipient string, now time.Time) *etree.Element {
	const saml, span = "urn:oasis:names:tc:SAML:", 10 * time.Minute
	issued, from, until := now.Format(time.RFC3339), now.Add(-span).Format(time.RFC3339), now.Add(span).Format(time.RFC3339)
	add := func(parent *etree.Element, name string, attributes ...string) *etree.Element {
		e := parent.CreateElement("saml2:" + name)
		for i := 0; i+1 < len(attributes); i += 2 {
			e.CreateAttr(attributes[i], attributes[i+1])
		}
		return e
	}
	root := add(&etree.NewDocument().Element, "Assertion", "xmlns:saml2", saml+"2.0:assertion", "ID", "_"+rand.Text(), "IssueInstant", issued, "Version", "2.0")
	add(root, "Issuer").SetText("helixprov")
	subject := add(root, "Subject")
	add(subject, "NameID", "Format", saml+"1.1:nameid-format:unspecified").SetText(s.UserID)
	add(add(subject, "SubjectConfirmation", "Method", saml+"2.0:cm:bearer"), "SubjectConfirmationData", "NotOnOrAfter", until, "Recipient", recipient)
	add(add(add(root, "Conditions", "NotBefore", from, "NotOnOrAfter", until), "AudienceRestriction"), "Audience").SetText("www.successfactors.com")
	add(add(add(root, "AuthnStatement", "AuthnInstant", issued), "AuthnContext"), "AuthnContextClassRef").SetText(saml + "2.0:ac:classes:PreviousSession")
	add(add(add(root, "AttributeStatement"), "Attribute", "Name", "api_key"), "AttributeValue").SetText(s.ClientID)
	return root
}

func (s sapSecret) sign(assertion *etree.Element) ([]byte, error) {
	const unusable = secretError(`must have an RSA "private_key" without a password, and its "certificate", both as PEM`)
	pair, err := tls.X509KeyPair([]byte(s.Certificate), []byte(s.PrivateKey))
	key, isRSA := pair.PrivateKey.(*rsa.PrivateKey)
	if err != nil || !isRSA {
		return nil, unusable
	}
	signer, err := dsig.NewSigningContext(key, pair.Certificate)
	if err != nil {
		return nil, unusable
	}
	signer.Canonicalizer = dsig.MakeC14N10ExclusiveCanonicalizerWithPrefixList("")
	signature, err := signer.ConstructSignature(assertion, true)
	if err != nil {
		return nil, unusable
	}
	assertion.InsertChildAt(1, signature) // SAML's schema has it after the issuer
	return etree.NewDocumentWithRoot(assertion).WriteToBytes()
}
