package cluster

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"
)

// Config says how to reach a server. No error or note repeats any of it but the scheme, host and port:
// a secret may have been typed in the wrong place.
type Config struct {
	// URL names a server, or several of one NATS cluster with commas between them. There is no default.
	URL string
	// Auth is "user:password" or a token. One that stands in URL goes first.
	Auth string
	// Credentials is a file with a user's JWT and seed, or with an NKey seed alone.
	Credentials string
	// CA, Cert and Key are PEM files: the authority to trust, and this client's certificate and key.
	CA, Cert, Key string
	// Note is told what people should know. It is called from several goroutines.
	Note func(message string)
}

var errURL = errors.New("the cluster URL must look like nats://host:4222 or tls://user:password@host:4222, " +
	"with any of , / ? # % in the password written as %2C %2F %3F %23 %25")

// servers returns the URLs without credentials, and those apart.
//
// A password with a bare comma or slash would be taken in part for a host, and show in the error of
// its lookup. Both leave something that is no URL of a server, so all is checked before any is used.
func (c Config) servers() (urls []string, user *url.Userinfo, err error) {
	items := strings.Split(c.URL, ",")
	for _, item := range items {
		if item = strings.TrimSpace(item); len(items) == 1 && !strings.Contains(item, "://") {
			item = "nats://" + item
		}
		u, err := url.Parse(item)
		if err != nil || !slices.Contains([]string{"nats", "tls", "ws", "wss"}, u.Scheme) || u.Hostname() == "" ||
			u.Path != "" && u.Path != "/" || strings.ContainsAny(item, "?#") {
			return nil, nil, errURL
		}
		if u.User != nil {
			if user != nil && user.String() != u.User.String() {
				return nil, nil, errors.New("the servers in the cluster URL must share one set of credentials")
			}
			user = u.User
		}
		urls = append(urls, u.Scheme+"://"+u.Host)
	}
	return urls, user, nil
}

// Validate checks what can be checked without files or the network.
func (c Config) Validate() error {
	if (c.Cert == "") != (c.Key == "") {
		return errors.New("a client certificate and its key go together")
	}
	_, _, err := c.servers()
	return err
}

// security returns the options that authenticate either side.
func (c Config) security(user *url.Userinfo) (options []nats.Option, err error) {
	name, password, pair := strings.Cut(c.Auth, ":")
	if user != nil {
		name = user.Username()
		password, pair = user.Password()
	}
	if pair {
		options = append(options, nats.UserInfo(name, password))
	} else if name != "" {
		options = append(options, nats.Token(name))
	}
	if c.Credentials != "" {
		option, err := credentials(c.Credentials)
		if err != nil {
			return nil, fileError("the credentials file", err)
		}
		options = append(options, option)
	}
	if c.CA != "" {
		options = append(options, discreet("the file of the certificate authority", nats.RootCAs(c.CA)))
	}
	if c.Cert != "" {
		options = append(options, discreet("the client certificate or its key", nats.ClientCert(c.Cert, c.Key)))
	}
	return options, nil
}

func credentials(path string) (nats.Option, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	// Without this mark the client would send the whole file as the JWT, and with it the seed.
	if bytes.Contains(data, []byte("BEGIN NATS USER JWT")) && bytes.Contains(data, []byte("END NATS USER JWT")) {
		return nats.UserCredentialBytes(data), nil
	}
	return nats.NkeyOptionFromSeed(path)
}

func discreet(what string, option nats.Option) nats.Option {
	return func(o *nats.Options) error {
		if err := option(o); err != nil {
			return fileError(what, err)
		}
		return nil
	}
}

func fileError(what string, err error) error {
	if cause := (*fs.PathError)(nil); errors.As(err, &cause) {
		return fmt.Errorf("%s cannot be read: %w", what, cause.Err)
	}
	return fmt.Errorf("%s does not hold what it should", what)
}
