package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/e911twin/e911twin/internal/admin"
)

// newHealthCommand never exits with 2 for a URL, since Docker reserves that status.
func newHealthCommand() *cobra.Command {
	const patience = 4 * time.Second
	return &cobra.Command{
		Use: "health URL", Short: "Exit with 0 if a URL answers with success, and otherwise with 1", Hidden: true,
		Example: "  e911twin health http://127.0.0.1:9100/readyz", Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, cancel := context.WithTimeout(cmd.Context(), patience)
			defer cancel()
			return notAccepted(admin.Check(ctx, args[0]))
		},
	}
}
