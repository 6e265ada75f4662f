FROM golang:1.26-bookworm AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=docker
RUN CGO_ENABLED=0 go build -trimpath -ldflags="-s -w -X guildhall/internal/platform/version.release=${VERSION}" -o /programs/ ./cmd/guildhall ./cmd/guild

# Postgres is here so that the image also runs alone. Its own cluster is not wanted.
FROM debian:bookworm-slim
RUN mkdir -p /etc/postgresql-common && echo 'create_main_cluster = false' > /etc/postgresql-common/createcluster.conf \
    && apt-get update \
    && DEBIAN_FRONTEND=noninteractive UCF_FORCE_CONFFOLD=1 apt-get install -y --no-install-recommends ca-certificates curl postgresql \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home guildhall \
    && install -d -o guildhall -m 700 /data
COPY --from=build /programs/ /usr/local/bin/
USER guildhall
ENV GUILDHALL_DATA=/data GUILDHALL_LISTEN=0.0.0.0:8080
VOLUME /data
EXPOSE 8080
ENTRYPOINT ["guildhall"]
CMD ["serve"]
