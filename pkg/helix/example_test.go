package helix_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

func Example() {
	portal := helixtest.NewServer(helixtest.Config{})
	client, err := helix.New(helix.Config{URL: portal.URL, Credentials: helix.Static(portal.Credentials())})
	if err != nil {
		log.Fatal(err)
	}
	defer portal.Close()
	ctx := context.Background()

	ines := helix.NewUser{
		PrincipalID: "ifaber", AuthType: "IMS_AUTH",
		Email: "ines.faber@corp.example", FirstName: "Ines", LastName: "Faber",
	}
	id, err := client.CreateUser(ctx, ines)
	fmt.Println("created:", err == nil)

	_, err = client.CreateUser(ctx, ines)
	fmt.Println("duplicate:", errors.Is(err, helix.ErrExists))

	fmt.Println("deleted:", client.DeleteUser(ctx, id) == nil)
	_, err = client.GetUser(ctx, id)
	fmt.Println("gone:", errors.Is(err, helix.ErrNotFound))
	// Output:
	// created: true
	// duplicate: true
	// deleted: true
	// gone: true
}

func ExampleClient_SearchUsers() {
	portal := helixtest.NewServer(helixtest.Config{})
	client, err := helix.New(helix.Config{URL: portal.URL, Credentials: helix.Static(portal.Credentials())})
	if err != nil {
		log.Fatal(err)
	}
	defer portal.Close()
	portal.Add(helix.User{PrincipalID: "tokafor", LastName: "Okafor"})
	portal.Add(helix.User{PrincipalID: "ifaber", LastName: "Faber"})

	people := helix.Filter{Field: "type", Values: []string{string(helix.Person)}}
	for user, err := range client.SearchUsers(context.Background(), helix.Paging{OrderBy: "last_name"}, people) {
		if err != nil {
			fmt.Println(err)
			break
		}
		fmt.Println(user.PrincipalID)
	}
	// Output:
	// ifaber
	// tokafor
}
