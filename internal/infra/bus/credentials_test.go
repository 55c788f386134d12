package bus

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"

	"github.com/e911twin/e911twin/internal/model/network"
)

// sure is for making keys and servers, which fails only if the test is wrong.
func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func guardedServer(t *testing.T, options server.Options) (address string) {
	options.Host = "127.0.0.1"
	options.Port = server.RANDOM_PORT
	options.NoSigs = true
	options.NoLog = true
	started := sure(server.NewServer(&options))
	t.Cleanup(started.Shutdown)
	started.Start()
	if !started.ReadyForConnections(time.Minute) {
		t.Fatal("NATS did not start")
	}
	return started.Addr().String()
}

func checkOnlyFirstGetsIn(t *testing.T, right, wrong Server) {
	t.Helper()
	conn, err := Connect(right, &network.Network{}, "test")
	if err != nil {
		t.Fatal(err)
	}
	conn.Close()
	if _, err := Connect(wrong, &network.Network{}, "test"); err == nil ||
		!strings.Contains(err.Error(), "Authorization") || strings.Contains(err.Error(), "sesame") {
		t.Errorf("want a refusal that shows no secret, got %v", err)
	}
}

func TestAUserAndPasswordStandInTheURL(t *testing.T) {
	address := guardedServer(t, server.Options{Username: "twin", Password: "open@sesame"})
	checkOnlyFirstGetsIn(t, Server{URL: "nats://twin:open%40sesame@" + address},
		Server{URL: "nats://twin:sesame@" + address})
}

func TestAURLThatCannotBeReadShowsNoSecret(t *testing.T) {
	for _, password := range []string{"open%sesame", "sesame/open", "sesame#open"} {
		if _, err := Connect(Server{URL: "nats://twin:" + password + "@127.0.0.1:1"}, &network.Network{},
			"test"); err ==
			nil || strings.Contains(err.Error(), "sesame") {
			t.Errorf("got %v", err)
		}
	}
}

func TestACredentialsFileNamesAnAccountsUser(t *testing.T) {
	operator := sure(nkeys.CreateOperator())
	account := sure(nkeys.CreateAccount())
	accounts := &server.MemAccResolver{}
	id := sure(account.PublicKey())
	if err := accounts.Store(id, sure(jwt.NewAccountClaims(id).Encode(operator))); err != nil {
		t.Fatal(err)
	}
	address := guardedServer(t, server.Options{
		TrustedKeys:     []string{sure(operator.PublicKey())},
		AccountResolver: accounts,
	})
	userOf := func(account nkeys.KeyPair) Server {
		user := sure(nkeys.CreateUser())
		path := filepath.Join(t.TempDir(), "user.creds")
		claims := sure(jwt.NewUserClaims(sure(user.PublicKey())).Encode(account))
		if err := os.WriteFile(path, sure(jwt.FormatUserConfig(claims, sure(user.Seed()))), 0o600); err != nil {
			t.Fatal(err)
		}
		return Server{URL: address, Credentials: path}
	}
	checkOnlyFirstGetsIn(t, userOf(account), userOf(sure(nkeys.CreateAccount())))
}
