package helixtest

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/helixprov/helixprov/pkg/helix"
)

var success = answer{http.StatusOK, []byte(`{"message":"SUCCESS"}`)}

func (s *Server) notFound(id string) answer {
	return s.failure(cmp.Or(s.cfg.Mode.ErrorStatus, http.StatusNotFound), 1100, "User not found.", "Failed to find user by id ["+id+"]")
}

func (s *Server) changed(op Op, u helix.User) {
	if s.cfg.OnChange != nil {
		s.cfg.OnChange(op, u)
	}
}

func (s *Server) create(_ *http.Request, body []byte) answer {
	mode := s.cfg.Mode
	var in helix.NewUser
	switch err := json.Unmarshal(body, &in); {
	case err != nil:
		return s.badRequest(err.Error())
	case in.FirstName == "" || in.LastName == "":
		return s.failure(cmp.Or(mode.ErrorStatus, http.StatusBadRequest), 2300, "Users First Name and Last Name are required", "BAD_REQUEST")
	case in.PrincipalID == "" || in.Email == "" || in.AuthType == "":
		return s.badRequest("principal_id, email and auth_type are required")
	case s.tenant.byLogin[strings.ToLower(in.PrincipalID)] != nil:
		return s.failure(cmp.Or(mode.ErrorStatus, http.StatusInternalServerError), 500, "INTERNAL_SERVER_ERROR", "RSSO Service error - User already exists.")
	}
	now := s.cfg.Now()
	u := s.tenant.put(helix.User{
		PrincipalID: in.PrincipalID, AuthType: in.AuthType, Email: in.Email,
		FirstName: in.FirstName, LastName: in.LastName, FullName: in.FullName,
		CreatedDateTime: now.UTC().Format(timeLayout),
	}, now.Add(mode.SearchLag))
	s.changed(OpCreate, u)
	return jsonAnswer(cmp.Or(mode.CreatedStatus, http.StatusOK), struct {
		ID string `json:"user_id"`
	}{u.ID})
}

func (s *Server) get(r *http.Request, _ []byte) answer {
	a := s.tenant.byID[r.PathValue("id")]
	if a == nil {
		return s.notFound(r.PathValue("id"))
	}
	return jsonAnswer(http.StatusOK, a.User)
}

// inventedCode stands for the codes that Portal does not document.
const inventedCode = 9999

func (s *Server) update(r *http.Request, body []byte) answer {
	a := s.tenant.byID[r.PathValue("id")]
	switch {
	case s.cfg.Mode.ForbidPatch && s.cfg.Mode.ForbidWithCode:
		return s.failure(http.StatusForbidden, inventedCode, "FORBIDDEN", "The role does not allow this.")
	case s.cfg.Mode.ForbidPatch:
		return s.unauthorized()
	case a == nil:
		return s.notFound(r.PathValue("id"))
	}
	// Decoding over the current values keeps omitted fields, and null clears one.
	u := a.User
	in := struct {
		Email *string `json:"email"`
		First *string `json:"first_name"`
		Last  *string `json:"last_name"`
		Full  *string `json:"full_name"`
	}{&u.Email, &u.FirstName, &u.LastName, &u.FullName}
	if err := json.Unmarshal(body, &in); err != nil {
		return s.badRequest(err.Error())
	}
	a.Email, a.FirstName, a.LastName, a.FullName = text(in.Email), text(in.First), text(in.Last), text(in.Full)
	s.tenant.last = nil
	s.changed(OpUpdate, a.User)
	return success
}

func text(s *string) string {
	if s == nil {
		return ""
	}
	return *s
}

func (s *Server) delete(r *http.Request, _ []byte) answer {
	a := s.tenant.byID[r.PathValue("id")]
	switch {
	case a == nil:
		return s.notFound(r.PathValue("id"))
	case a.ID == s.self.ID:
		return s.badRequest("A user cannot delete their own account.")
	}
	s.tenant.remove(a.ID)
	s.changed(OpDelete, a.User)
	return success
}
