package scimserver

import (
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"strings"

	"github.com/helixprov/helixprov/internal/source/scim"
)

var (
	errNoRoute = scim.Refuse(http.StatusNotFound, "there is no such resource; the endpoint has Users, Groups, ServiceProviderConfig, ResourceTypes and Schemas")
	errMethod  = scim.Refuse(http.StatusMethodNotAllowed, "the resource does not take this method")
)

// route takes the path below the endpoint.
func (s *server) route(ctx context.Context, path string, req request) (reply, error) {
	resource, id, _ := strings.Cut(strings.Trim(path, "/"), "/")
	id, err := url.PathUnescape(id)
	if err != nil {
		return reply{}, errNoRoute
	}
	searches := req.method == http.MethodPost && id == ".search"
	switch resource = strings.ToLower(resource); {
	case resource == ".search" && id == "" && req.method == http.MethodPost, resource == "users" && searches:
		q, err := scim.ParseSearch(req.body)
		if err != nil {
			return reply{}, err
		}
		return s.list(ctx, req, q)
	case resource == "users":
		r, err := s.users(ctx, req, id)
		s.reportUnknown(ctx, req, id, err)
		return r, err
	case resource == "groups":
		return groups(req, id, searches)
	case resource == "serviceproviderconfig" && id == "":
		return discover(req, "", scim.ServiceProviderConfig(req.base))
	case resource == "resourcetypes":
		return discover(req, id, scim.ResourceTypes(req.base)...)
	case resource == "schemas":
		return discover(req, id, scim.Schemas(req.base)...)
	case resource == "bulk", resource == "me":
		return reply{}, scim.Refuse(http.StatusNotImplemented, "/Bulk and /Me are not offered")
	}
	return reply{}, errNoRoute
}

func (s *server) users(ctx context.Context, req request, id string) (reply, error) {
	q, err := scim.ParseQuery(req.query)
	switch {
	case err != nil:
		return reply{}, err
	case id == "" && req.method == http.MethodGet:
		return s.list(ctx, req, q)
	case id == "" && req.method == http.MethodPost:
		return s.create(ctx, req, q.Selection)
	case id == "":
	case req.method == http.MethodGet:
		return s.read(ctx, req, id, q.Selection)
	case req.method == http.MethodPut:
		return s.change(ctx, req, id, q.Selection, scim.ParseUser)
	case req.method == http.MethodPatch:
		return s.change(ctx, req, id, q.Selection, scim.ParsePatch)
	case req.method == http.MethodDelete:
		return s.delete(ctx, req, id)
	}
	return reply{}, errMethod
}

// groups answers queries, since the clients' connection tests need that.
func groups(req request, id string, searches bool) (reply, error) {
	switch {
	case searches, req.method == http.MethodGet && id == "":
		return reply{status: http.StatusOK, body: scim.List(0, 0, nil)}, nil
	case req.method == http.MethodGet:
		return reply{}, scim.Refuse(http.StatusNotFound, "there are no groups")
	}
	return reply{}, scim.Refuse(http.StatusNotImplemented, "groups are not offered, because Helix Portal's calls for them are unconfirmed; turn off the provisioning of groups")
}

// discover returns the document with the given id, or else a list of all.
func discover(req request, id string, documents ...scim.Document) (reply, error) {
	switch query, _ := url.ParseQuery(req.query); {
	case req.method != http.MethodGet:
		return reply{}, errMethod
	case query.Has("filter"): // RFC 7644, section 4
		return reply{}, scim.Refuse(http.StatusForbidden, "this resource cannot be filtered")
	}
	var all []json.RawMessage
	for _, d := range documents {
		if all = append(all, d.JSON); strings.EqualFold(d.ID, id) {
			return reply{status: http.StatusOK, body: d.JSON}, nil
		}
	}
	if id != "" {
		return reply{}, errNoRoute
	}
	return reply{status: http.StatusOK, body: scim.List(len(all), 0, all)}, nil
}
