package internet

import (
	"net/netip"
	"testing"

	"github.com/stretchr/testify/assert"
)

// Nothing here is dialled.
func TestTheAddressRule(t *testing.T) {
	for address, public := range map[string]bool{
		"93.184.216.34": true, "172.32.0.1": true, "100.128.0.1": true,
		"2606:2800:220:1::1": true, "::ffff:93.184.216.34": true, "64:ff9b::5db8:d822": true,

		"127.0.0.1": false, "127.255.0.1": false, "0.0.0.0": false, "0.1.2.3": false,
		"10.0.0.1": false, "172.16.0.1": false, "192.168.1.1": false,
		"169.254.169.254": false, "100.100.100.200": false, "168.63.129.16": false, "192.0.0.192": false,
		"198.18.0.1": false, "224.0.0.1": false, "255.255.255.255": false,

		"::": false, "::1": false, "fe80::1": false, "fe80::1%eth0": false,
		"fd00:ec2::254": false, "fec0::1": false, "ff02::1": false,
		"::ffff:127.0.0.1": false, "::ffff:10.0.0.1": false, "::127.0.0.1": false,
		"64:ff9b::a00:1": false, "64:ff9b:1::1": false, "2002:7f00:1::1": false, "2001::1": false,
	} {
		parsed := netip.MustParseAddr(address)
		assert.Equal(t, public, IsPublic(parsed), address)
		assert.Equal(t, public, RefusePrivate("tcp", netip.AddrPortFrom(parsed, 443).String(), nil) == nil, address)
	}
}
