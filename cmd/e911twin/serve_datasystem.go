package main

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/services/datasystem"
	"github.com/e911twin/e911twin/services/datasystem/web"
)

type serveDataSystemFlags struct {
	dataSystemFlags
	feed                                       feedFlags
	listen, tokens, certificate, key, returnCA string
	maxUploadMiB                               int64
	strict                                     bool
}

func newServeDataSystemCommand() *cobra.Command {
	var f serveDataSystemFlags
	cmd := &cobra.Command{
		Use:   "datasystem",
		Short: "Take carriers' record files and serve their return files over HTTP or HTTPS",
		Long: "Take carriers' record files and serve their return files over HTTP or HTTPS.\n" +
			"A carrier's token comes from E911TWIN_TOKEN_<ID> or from --tokens.",
	}
	flags := cmd.Flags()
	flags.StringVar(&f.listen, "listen", "127.0.0.1:9110", "the `address` to listen on")
	flags.StringVar(&f.tokens, "tokens", "", "a `file` with a carrier's id and token on each line")
	flags.StringVar(&f.certificate, "tls-cert", "", "serve HTTPS with the certificate in this PEM `file`")
	flags.StringVar(&f.key, "tls-key", "", "the PEM `file` with the certificate's key")
	flags.StringVar(&f.returnCA, "return-ca", "",
		"a PEM `file` of certificates to trust when posting to a carrier's return_url")
	flags.Int64Var(&f.maxUploadMiB, "max-upload-mib", datasystem.MaxFileBytes>>20, "refuse a larger upload")
	flags.BoolVar(&f.strict, "strict", false, "refuse record ends that the specification does not give")
	cmd.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	f.feed.register(f.bind(cmd, writesDatabase, f.serve))
	return cmd
}

func (f *serveDataSystemFlags) serve(cmd *cobra.Command, system *datasystem.System, _ []string) error {
	if f.maxUploadMiB < 1 || f.maxUploadMiB > datasystem.MaxFileBytes>>20 {
		return fmt.Errorf("--max-upload-mib must be from 1 to %d", datasystem.MaxFileBytes>>20)
	}
	options := web.Options{MaxUploadBytes: f.maxUploadMiB << 20, Strict: f.strict, Log: slog.Default()}
	if f.postgres == "" {
		options.SpoolDir = f.dir
	}
	if err := errors.Join(f.readTokens(system.Config(), &options), f.readCertificates(&options)); err != nil {
		return err
	}
	var err error
	if options.OnLoad, err = f.feed.join(cmd, system); err != nil {
		return err
	}
	service, err := web.New(system, options)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", f.listen)
	if err != nil {
		return err
	}
	scheme := "https"
	if options.TLS == nil {
		scheme = "http"
		if !listener.Addr().(*net.TCPAddr).IP.IsLoopback() {
			warn(cmd, "tokens and records will cross the network unencrypted; give --tls-cert and --tls-key")
		}
	}
	fmt.Fprintf(cmd.ErrOrStderr(), "The data system is listening on %s://%s\n", scheme, listener.Addr())
	observationOf(cmd).Started()
	return twinFailed(service.Serve(cmd.Context(), listener))
}

func (f *serveDataSystemFlags) readTokens(config *datasystem.Config, options *web.Options) (err error) {
	var file []byte
	if f.tokens != "" {
		if file, err = os.ReadFile(f.tokens); err != nil {
			return err
		}
	}
	if options.Tokens, err = web.ReadTokens(config, os.Getenv, file); err == nil && len(options.Tokens) == 0 {
		return errors.New(
			"no carrier has a token: set E911TWIN_TOKEN_<ID> with the carrier's id in capitals, or give --tokens FILE")
	}
	return err
}

func (f *serveDataSystemFlags) readCertificates(options *web.Options) error {
	if f.certificate != "" {
		pair, err := tls.LoadX509KeyPair(f.certificate, f.key)
		if err != nil {
			return fmt.Errorf("--tls-cert and --tls-key: %w", err)
		}
		options.TLS = &tls.Config{Certificates: []tls.Certificate{pair}}
	}
	if f.returnCA == "" {
		return nil
	}
	pem, err := os.ReadFile(f.returnCA)
	if err != nil {
		return err
	}
	options.ReturnTLS = (&tls.Config{RootCAs: x509.NewCertPool()})
	if !options.ReturnTLS.RootCAs.AppendCertsFromPEM(pem) {
		return fmt.Errorf("%s has no PEM certificate", f.returnCA)
	}
	return nil
}
