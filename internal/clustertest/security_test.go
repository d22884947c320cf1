package clustertest

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nkeys"

	"github.com/slpc-dev/slpc/internal/testkit"
)

func saved(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	testkit.WriteFile(t, path, string(content))
	return path
}

// certificate returns the files of a self-signed certificate for loopback, and of its key.
func certificate(t *testing.T) (cert, key string) {
	private := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	template := &x509.Certificate{
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign | x509.KeyUsageDigitalSignature,
	}
	der := must(x509.CreateCertificate(rand.Reader, template, template, private.Public(), private))
	return saved(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der})),
		saved(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(private))}))
}

// operatorMode returns the settings of a server that trusts one account, and the credentials of a user of it.
func operatorMode(user nkeys.KeyPair) (settings string, credentials []byte) {
	operator, account, system := must(nkeys.CreateOperator()), must(nkeys.CreateAccount()), must(nkeys.CreateAccount())
	claims := jwt.NewAccountClaims(must(account.PublicKey()))
	claims.Limits.DiskStorage, claims.Limits.Streams, claims.Limits.Consumer = -1, -1, -1
	settings = fmt.Sprintf("operator: %q\nsystem_account: %s\nresolver: MEMORY\nresolver_preload { %s: %q, %[2]s: %[5]q }",
		must(jwt.NewOperatorClaims(must(operator.PublicKey())).Encode(operator)), must(system.PublicKey()),
		claims.Subject, must(claims.Encode(operator)), must(jwt.NewAccountClaims(must(system.PublicKey())).Encode(operator)))
	return settings, must(jwt.FormatUserConfig(must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account)), must(user.Seed())))
}

// login is a way to connect. HOST in the URL stands for the server.
type login struct {
	url, auth string
	flags     []string
}

func (l login) start(s *server, args ...string) *process {
	command := exec.Command(slpc, append(append(args, "--cluster", strings.Replace(l.url, "HOST", s.front.address, 1)), l.flags...)...)
	command.Env = append(os.Environ(), "SLPC_CLUSTER_AUTH="+l.auth)
	return launch(s.t, command)
}

func TestCredentialsAndTLS(t *testing.T) {
	t.Parallel()
	const secret = "hunter2"
	user, stranger := must(nkeys.CreateUser()), must(nkeys.CreateUser())
	seed := string(must(user.Seed()))
	operator, credentials := operatorMode(user)
	_, foreign := operatorMode(user)
	cert, key := certificate(t)
	otherCert, otherKey := certificate(t)
	creds := func(path string) login { return login{url: "HOST", flags: []string{"--cluster-creds", path}} }
	tls := func(ca, cert, key string) login {
		return login{url: "tls://HOST", flags: []string{"--cluster-ca", ca, "--cluster-cert", cert, "--cluster-key", key}}
	}
	for name, c := range map[string]struct {
		settings            string
		worker, coordinator login
		refused             []login
	}{
		"password": {
			`authorization { user: ada, password: "hunter2/,:@" }`,
			login{url: "nats://ada:hunter2%2F%2C:@@HOST"}, login{url: "HOST", auth: "ada:hunter2/,:@"},
			[]login{{url: "nats://ada:hunter2@HOST"}, {url: "HOST"}},
		},
		"token": {
			`authorization { token: hunter2 }`, login{url: "nats://hunter2@HOST"}, login{url: "HOST", auth: secret},
			[]login{{url: "nats://hunter2x@HOST"}},
		},
		"nkey": {
			fmt.Sprintf("authorization { users: [{nkey: %s}] }", must(user.PublicKey())), creds(saved(t, []byte(seed))), creds(saved(t, []byte(seed+"\n"))),
			[]login{creds(saved(t, must(stranger.Seed()))), creds(seed), creds(saved(t, []byte(secret)))},
		},
		"jwt": {operator, creds(saved(t, credentials)), creds(saved(t, credentials)), []login{creds(saved(t, foreign))}},
		"tls": {
			fmt.Sprintf("tls { cert_file: %q, key_file: %q, ca_file: %[1]q, verify: true, timeout: 60 }", cert, key), tls(cert, cert, key), tls(cert, cert, key),
			[]login{tls(otherCert, cert, key), tls(cert, otherCert, otherKey), tls(cert, cert, secret), {url: "tls://hunter2@HOST"}},
		},
		"permissions": {
			`authorization { users: [
				{user: ada, password: hunter2, permissions: {publish: ["slpc.>", "$JS.>", "$O.>", "_INBOX.>"], subscribe: ["slpc.>", "_INBOX.>"]}}
				{user: bob, password: hunter2, permissions: {publish: ["other"]}}] }`,
			login{url: "ada:hunter2@HOST"}, login{url: "ada:hunter2@HOST"}, []login{{url: "bob:hunter2@HOST"}},
		},
		"plain server": {"", login{url: "HOST"}, login{url: "HOST"}, []login{{url: "tls://ada:hunter2@HOST"}}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s, p := newServer(t, c.settings), solving(t, "x^2 - 3*y, y^2 - 5")
			worker := c.worker.start(s, "worker").says("waiting for jobs")
			all := []*process{s.process, worker, p.solvedBy(c.coordinator.start(s, p.with()...))}
			for _, l := range c.refused {
				all = append(all, l.start(s, "worker").exits(1), l.start(s, p.with()...).exits(1))
			}
			s.crash()
			worker.says("is lost")
			for _, run := range all {
				if said := run.stderr.String() + run.stdout.String(); strings.Contains(said, secret) || strings.Contains(said, seed) {
					t.Errorf("a secret shows in %s", said)
				}
			}
		})
	}
}
