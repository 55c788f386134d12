# PostgreSQL from Debian's packages, with the official image's user, variables and volume.
# images.sh lays out the context and builds it.
FROM scratch
COPY root /
COPY --chown=999:999 empty /var/lib/postgresql/data
ARG POSTGRES_BIN
ENV PATH=$POSTGRES_BIN:/bin PGDATA=/var/lib/postgresql/data/cluster
USER 999:999
STOPSIGNAL SIGINT
ENTRYPOINT ["/bin/sh", "/start.sh"]
