package e2e_test

import (
	"cmp"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/beevik/etree"
	dsig "github.com/russellhaering/goxmldsig"

	"github.com/helixprov/helixprov/internal/test/sapkey"
)

// sapModes has one for each thing that is not known of SuccessFactors' protocol.
// What is not known of its data is in the tests, as other employments.
var sapModes = []string{
	"offsets",        // a day has +0000, and an open end is 9999-12-31
	"short-tokens",   // a token ends early, and is then refused with 403
	"short-snapshot", // the first snapshot of each read is gone by its second page
	"relative-links",
	"hidden-null",  // a field that may not be seen is null, and not left out
	"hidden-error", // it is an error
	"cut-lists",    // a nested list ends after one element
	"behind",       // the tenant's day begins ten hours after the stack's
}

// job is one employment. Its status follows from its dates, unless code is set.
type job struct {
	start, end, lastWorked, department, class, code string
	gap                                             string // from this day to start, a rehire's status is T
	overlap                                         string // the status of a further job record for the same days
	overlapManager                                  string // and its manager
	notHired                                        bool
}

const sapUser = "api<&>user"

// asserts demands all that any known client sends.
func (v *vendor) asserts(r *http.Request) bool {
	_, certificate := sapkey.Pair()
	text, _ := base64.StdEncoding.DecodeString(r.PostFormValue("assertion"))
	document := etree.NewDocument()
	if document.ReadFromBytes(text) != nil || document.Root() == nil || !strings.Contains(string(text), "xml-exc-c14n#") || !strings.Contains(string(text), "rsa-sha256") {
		return false
	}
	signed, err := dsig.NewDefaultValidationContext(&dsig.MemoryX509CertificateStore{Roots: []*x509.Certificate{certificate}}).Validate(document.Root())
	if err != nil {
		return false
	}
	for _, path := range []string{
		"Issuer", "Subject/NameID[@Format='urn:oasis:names:tc:SAML:1.1:nameid-format:unspecified']", "AuthnStatement", "Conditions/AudienceRestriction[Audience='www.successfactors.com']",
		"AttributeStatement/Attribute[@Name='api_key'][AttributeValue='api-key']", "Subject/SubjectConfirmation/SubjectConfirmationData[@Recipient='http://" + r.Host + "/oauth/token']",
	} {
		if signed.FindElement(path) == nil {
			return false
		}
	}
	now, conditions := time.Now().UTC().Format(time.RFC3339), signed.FindElement("Conditions")
	return signed.FindElement("Subject/NameID").Text() == sapUser && conditions.SelectAttrValue("NotBefore", "9") <= now && now < conditions.SelectAttrValue("NotOnOrAfter", "") &&
		r.PostFormValue("company_id") == "acme" && r.PostFormValue("client_id") == "api-key" && r.PostFormValue("grant_type") == "urn:ietf:params:oauth:grant-type:saml2-bearer"
}

var (
	sapText   = regexp.MustCompile(`'(?:[^']|'')*'`)
	sapFilter = regexp.MustCompile(fmt.Sprintf(`^personIdExternal (eq %[1]s|in %[1]s(,%[1]s)*)$`, sapText))
)

func (v *vendor) serveSAP(w http.ResponseWriter, r *http.Request) {
	fail := func(status int, code string) {
		http.Error(w, `{"error":{"code":"`+code+`","message":{"value":"about ines.faber@corp.example"}}}`, status)
	}
	query := r.URL.Query()
	from, _ := strconv.Atoi(query.Get("$skiptoken"))
	switch cookie, _ := r.Cookie("JSESSIONID"); {
	case r.URL.Path == "/oauth/token" && v.asserts(r):
		v.issue(w, either(v.mode == "short-tokens", time.Minute, day), object{"expires_in": 86400})
	case r.URL.Path == "/oauth/token":
		fail(http.StatusUnauthorized, "")
	case !v.bears(r):
		fail(http.StatusForbidden, "LGN0022")
	case r.URL.Path != "/odata/v2/PerPerson":
		fail(http.StatusNotFound, "")
	case len(r.RequestURI) > 8000:
		fail(http.StatusRequestURITooLong, "")
	case query.Has("$filter") && !sapFilter.MatchString(query.Get("$filter")):
		fail(http.StatusBadRequest, "COE_GENERAL_BAD_REQUEST")
	case len(v.hidden) > 0 && v.mode == "hidden-error":
		fail(http.StatusBadRequest, "COE_PROPERTY_NOT_FOUND")
	case from > 0 && (cookie == nil || r.Header.Get("X-CSRF-Token") != cookie.Value || v.mode == "short-snapshot" && v.reports%2 == 1):
		fail(http.StatusBadRequest, "COE_SNAPSHOT_BAD_REQUEST")
	default:
		_ = json.NewEncoder(w).Encode(object{"d": v.sapPage(w, r, from)})
	}
}

// sapPage has one person, so that every list has pages.
func (v *vendor) sapPage(w http.ResponseWriter, r *http.Request, from int) object {
	query, people := r.URL.Query(), []object{}
	ids := sapText.FindAllString(query.Get("$filter"), -1)
	today := v.Now().UTC().Add(either(v.mode == "behind", -10*time.Hour, 0)).Format(time.DateOnly)
	for i, e := range v.staff {
		if ids == nil && i == from || slices.Contains(ids, "'"+strings.ReplaceAll(e.id, "'", "''")+"'") {
			people = append(people, v.sapPerson(e, cmp.Or(query.Get("asOfDate"), today), query.Get("$select")))
		}
	}
	page := object{"results": people}
	if query.Get("paging") == "snapshot" {
		v.reports++
		w.Header().Set("Set-Cookie", fmt.Sprintf("JSESSIONID=s%d; Path=/odata; Secure", v.reports))
		w.Header().Set("X-CSRF-Token", fmt.Sprint("s", v.reports))
	}
	if !query.Has("$filter") && !query.Has("$top") && from+1 < len(v.staff) {
		page["__next"] = cmp.Or(v.links, either(v.mode == "relative-links", "", "http://"+r.Host+"/odata/v2/")) + fmt.Sprint("PerPerson?$select=", query.Get("$select"), "&$skiptoken=", from+1)
	}
	return page
}

func (v *vendor) sapPerson(e employee, asOf, selected string) object {
	many := func(items ...object) object { return object{"results": append([]object{}, items...)} }
	date := func(d string) any {
		day, err := time.Parse(time.DateOnly, cmp.Or(d, either(v.mode == "offsets", "9999-12-31", "")))
		if err != nil {
			return either[any](d == "", nil, d)
		}
		return fmt.Sprintf("/Date(%d%s)/", day.UnixMilli(), either(v.mode == "offsets", "+0000", ""))
	}
	hide := func(o object) object {
		maps.DeleteFunc(o, func(name string, _ any) bool { return !strings.Contains(selected, "/"+name) })
		for _, name := range v.hidden {
			if _, has := o[name]; has {
				if delete(o, name); v.mode == "hidden-null" {
					o[name] = nil
				}
			}
		}
		return o
	}
	jobs := e.jobs
	if jobs == nil {
		jobs = []job{{start: e.start, end: e.end, code: either(e.inactive, "T", either(e.onLeave, "P", ""))}}
	}
	var employments []object
	begun := false
	for i, j := range jobs {
		code := cmp.Or(j.code, either(j.end != "" && j.end < asOf || j.gap != "" && j.gap <= asOf && asOf < j.start, "T", "A"))
		record := func(code string) object {
			return hide(object{
				"jobTitle": cmp.Or(e.title, "Planner"), "emplStatusNav": object{"externalCode": code}, "departmentNav": object{"name": cmp.Or(j.department, e.department)}, "divisionNav": nil,
				"managerEmploymentNav": either[any](e.manager == "", nil, object{"personIdExternal": e.manager}),
			})
		}
		info := many()
		if j.start <= asOf || j.gap != "" {
			begun, info = true, either(j.overlap == "", many(record(code)), many(record(j.overlap), record(code)))
		}
		if j.overlapManager != "" {
			info["results"].([]object)[0]["managerEmploymentNav"] = object{"personIdExternal": j.overlapManager}
		}
		employments = append(employments, hide(object{
			"userId": fmt.Sprint(e.id, "-", i), "startDate": date(j.start), "endDate": date(j.end), "lastDateWorked": date(j.lastWorked),
			"assignmentClass": cmp.Or(j.class, "ST"), "isContingentWorker": false, "hiringNotCompleted": j.notHired, "jobInfoNav": info,
		}))
	}
	if v.reports%2 == 1 { // their order is not fixed
		slices.Reverse(employments)
	}
	employment := many(employments...)
	if v.mode == "cut-lists" && len(employments) > 1 {
		employment = object{"results": employments[:1], "__next": "more"}
	}
	emails := []object{{"emailAddress": "private@home.example", "isPrimary": true, "emailTypeNav": object{"externalCode": "P"}}}
	if begun && !e.noEmail {
		emails = append(emails, hide(object{"emailAddress": e.email(), "emailTypeNav": object{"externalCode": "B"}}))
	}
	return object{"personIdExternal": e.id, "personalInfoNav": many(object{"firstName": e.first, "lastName": e.last}), "emailNav": many(emails...), "employmentNav": employment}
}
