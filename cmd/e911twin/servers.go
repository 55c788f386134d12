package main

import (
	"cmp"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/loadtest/live"
)

// These are the default addresses of 'e911twin up', NATS and Temporal.
const (
	defaultNATS     = "127.0.0.1:4222"
	defaultTemporal = "127.0.0.1:7233"
)

// serverFlags say how to reach NATS and Temporal. Each flag has an environment variable of the same name. Child
// processes get the variable, so that no secret shows on their command lines.
type serverFlags struct{ live.Servers }

type serverFlag struct {
	value       *string
	name, usage string
}

func (f *serverFlags) all() []serverFlag {
	return []serverFlag{
		{&f.NATS.URL, "nats", "`URL` of NATS, with a user and password or a token if it needs them"},
		{&f.NATS.Credentials, "nats-creds", "NATS credentials `file`"},
		{&f.NATS.TLS.CA, "nats-ca", "`file` of the CA that signed NATS's certificate"},
		{&f.NATS.TLS.Cert, "nats-cert", "certificate `file` to show NATS"},
		{&f.NATS.TLS.Key, "nats-key", "its key `file`"},
		{&f.Temporal.Address, "temporal", "`address` of Temporal"},
		{&f.Temporal.Namespace, "temporal-namespace", "Temporal `namespace`, if not default"},
		{&f.Temporal.APIKey, "temporal-api-key", "Temporal API `key`"},
		{&f.Temporal.TLS.CA, "temporal-ca", "`file` of the CA that signed Temporal's certificate"},
		{&f.Temporal.TLS.Cert, "temporal-cert", "certificate `file` to show Temporal"},
		{&f.Temporal.TLS.Key, "temporal-key", "its key `file`"},
	}
}

func variableOf(flag string) string {
	return "E911TWIN_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

// register adds the flags whose names start with a prefix.
func (f *serverFlags) register(cmd *cobra.Command, prefix string) {
	for _, flag := range f.all() {
		if strings.HasPrefix(flag.name, prefix) {
			cmd.Flags().StringVar(flag.value, flag.name, "", flag.usage+" ($"+variableOf(flag.name)+")")
		}
	}
}

// given returns the servers that the flags and environment variables name.
func (f *serverFlags) given() live.Servers {
	for _, flag := range f.all() {
		*flag.value = cmp.Or(*flag.value, os.Getenv(variableOf(flag.name)))
	}
	return f.Servers
}

// orDefault returns the named servers, with the default address for any that is not named. It is for a command that
// starts no servers of its own.
func (f *serverFlags) orDefault() live.Servers {
	servers := f.given()
	servers.NATS.URL = cmp.Or(servers.NATS.URL, defaultNATS)
	servers.Temporal.Address = cmp.Or(servers.Temporal.Address, defaultTemporal)
	return servers
}

func (f *serverFlags) environment() (variables []string) {
	for _, flag := range f.all() {
		variables = append(variables, variableOf(flag.name)+"="+*flag.value)
	}
	return variables
}
