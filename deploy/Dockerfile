# The twin's image: two static binaries, with no shell. images.sh lays out the context and builds it.
FROM scratch
COPY e911twin e911twin-infra /usr/local/bin/
# A new volume takes its owner from the directory that it covers.
COPY --chown=65532:65532 empty /state
# The Temporal server asks for its user's name.
COPY passwd /etc/
USER 65532:65532
ENTRYPOINT ["e911twin"]
