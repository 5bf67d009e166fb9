// This program uses the public packages as another module would.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	const joiner = `{"type": "onboard", "occurred_at": "2026-03-02T09:15:00Z", "person": {"id": 1, "email": "ines@corp.example", "first_name": "Ines", "last_name": "Faber"}}`
	p := must(event.Decode([]byte(joiner), event.Options{})).Person

	portal, ctx := helixtest.NewServer(helixtest.Config{}), context.Background()
	defer portal.Close()
	client := must(helix.New(helix.Config{URL: portal.URL, Credentials: helix.Static(portal.Credentials())}))
	id := must(client.CreateUser(ctx, helix.NewUser{PrincipalID: p.Email, AuthType: "IMS_AUTH", Email: p.Email, FirstName: p.FirstName, LastName: p.LastName}))
	fmt.Println("created", must(client.GetUser(ctx, id)).FirstName)
}
