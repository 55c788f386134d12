package main

import (
	"fmt"
	"net"
	"strings"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/infra/ecrf"
	"github.com/e911twin/e911twin/internal/infra/httpserve"
)

func newServeECRFCommand() *cobra.Command {
	var path, address string
	cmd := &cobra.Command{
		Use:   "ecrf",
		Short: "Answer LoST queries from the scenario's boundaries",
		Long:  "It stands alone, and tells outside clients which PSAP serves a point or a shape (RFC 5222).",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return serveECRF(cmd, path, address) },
	}
	cmd.Flags().StringVar(&path, "scenario", "", "the scenario `file`, which must have boundaries")
	cmd.Flags().StringVar(&address, "listen", "127.0.0.1:8222", "the `address` on which it takes HTTP")
	_ = cmd.MarkFlagRequired("scenario") // The flag was just made.
	return cmd
}

func serveECRF(cmd *cobra.Command, path, address string) error {
	loaded, err := loadScenario(cmd, path, forServices)
	if err != nil {
		return err
	}
	if loaded.Boundaries == nil {
		return fmt.Errorf("%s has no boundaries, which an ECRF answers from", path)
	}
	if address == "" || strings.HasPrefix(address, ":") {
		address = "127.0.0.1" + address
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return fmt.Errorf("--listen: %w", err)
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "The ECRF is listening on %s\n", listener.Addr())
	server := httpserve.New(ecrf.NewHandler(loaded), httpserve.ForMessages)
	return twinFailed(httpserve.Serve(cmd.Context(), server, listener))
}
