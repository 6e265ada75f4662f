// Package chain talks to an EVM chain about the payment router. It reads only receipts, block
// hashes and logs, since go-ethereum cannot decode the blocks of chains such as Base.
package chain

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/ethclient"
	"github.com/ethereum/go-ethereum/rpc"
)

const callTimeout = 10 * time.Second

// ErrNode is every failure of the RPC node.
var ErrNode = errors.New("the RPC node failed")

// conceal keeps only an error's class. Its text can quote the node's URL, and so its key.
func conceal(err error) error {
	var coded rpc.Error
	var status rpc.HTTPError
	switch {
	case err == nil:
		return nil
	case errors.As(err, &status):
		return fmt.Errorf("%w with HTTP status %d", ErrNode, status.StatusCode)
	case errors.As(err, &coded):
		return fmt.Errorf("%w with JSON-RPC code %d", ErrNode, coded.ErrorCode())
	}
	return fmt.Errorf("%w to give an answer", ErrNode)
}

// Dial connects to a node, and checks which chain it is on.
func Dial(ctx context.Context, address string, chainID int64) (*ethclient.Client, error) {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Host == "" || parsed.Scheme != "http" && parsed.Scheme != "https" {
		return nil, errors.New("--rpc-url must be an http or https URL")
	}
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	node, err := ethclient.DialContext(ctx, address)
	if err != nil {
		return nil, conceal(err)
	}
	actual, err := node.ChainID(ctx)
	if err != nil {
		err = fmt.Errorf("%w; check --rpc-url", conceal(err))
	} else if actual.Int64() != chainID {
		err = fmt.Errorf("--chain-id is %d, but the node at --rpc-url is on chain %d", chainID, actual)
	}
	if err != nil {
		node.Close()
		return nil, err
	}
	return node, nil
}

// Lower writes an address as the market keeps it.
func Lower(address common.Address) string { return strings.ToLower(address.Hex()) }
