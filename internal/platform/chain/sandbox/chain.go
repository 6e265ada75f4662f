// Package sandbox runs go-ethereum's simulated chain, with the router and a test token on it.
package sandbox

import (
	"context"
	"crypto/ecdsa"
	"fmt"
	"math/big"
	"sync"
	"time"

	"github.com/ethereum/go-ethereum/accounts/abi"
	"github.com/ethereum/go-ethereum/accounts/abi/bind/v2"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/ethereum/go-ethereum/core/types"
	"github.com/ethereum/go-ethereum/crypto"
	"github.com/ethereum/go-ethereum/eth/ethconfig"
	"github.com/ethereum/go-ethereum/ethclient/simulated"
	"github.com/ethereum/go-ethereum/node"
	"github.com/shopspring/decimal"

	"guildhall/internal/platform/chain"
	"guildhall/internal/platform/chain/bindings"
	"guildhall/internal/platform/wake"
)

const (
	chainID = 1337
	// funds is how much ether, and how many tokens, each account starts with.
	funds    = 1_000_000
	accounts = 4
	// USDCDecimals is those of the real token.
	USDCDecimals = 6
)

// Account is a funded wallet.
type Account struct {
	Address    string `json:"address"`
	PrivateKey string `json:"privateKey"`
}

// Info is what a wallet needs to use the chain.
type Info struct {
	RPCURL   string    `json:"rpcUrl"`
	ChainID  int64     `json:"chainId"`
	Symbol   string    `json:"symbol"`
	Network  string    `json:"network"`
	Token    string    `json:"token"`
	Router   string    `json:"router"`
	Accounts []Account `json:"accounts"`
}

// Chain is a running chain. It makes a block only when told to.
type Chain struct {
	Info
	*simulated.Backend
	// Operator deployed the contracts. It is also the router's signer and treasury.
	Operator Account

	mining sync.Mutex
}

func newAccount() (Account, error) {
	key, err := crypto.GenerateKey()
	if err != nil {
		return Account{}, err
	}
	return Account{crypto.PubkeyToAddress(key.PublicKey).Hex(), hexutil.Encode(crypto.FromECDSA(key))}, nil
}

// Key returns the account's key.
func (a Account) Key() *ecdsa.PrivateKey { return crypto.ToECDSAUnsafe(common.FromHex(a.PrivateKey)) }

// Start serves JSON-RPC on a port of 127.0.0.1.
func Start(ctx context.Context, port int, decimals uint8) (*Chain, error) {
	rpcURL := fmt.Sprintf("http://127.0.0.1:%d", port)
	c := &Chain{Info: Info{RPCURL: rpcURL, ChainID: chainID, Symbol: "USDC", Network: "BASE"}}
	genesis := types.GenesisAlloc{}
	for range accounts + 1 {
		account, err := newAccount()
		if err != nil {
			return nil, err
		}
		c.Accounts = append(c.Accounts, account)
		genesis[common.HexToAddress(account.Address)] = types.Account{Balance: decimal.New(funds, 18).BigInt()}
	}
	c.Operator, c.Accounts = c.Accounts[0], c.Accounts[1:]
	c.Backend = simulated.NewBackend(genesis, func(n *node.Config, e *ethconfig.Config) {
		n.HTTPHost, n.HTTPPort, n.HTTPModules = "127.0.0.1", port, []string{"eth", "net", "web3"}
		// The default caches are sized for Ethereum itself.
		e.TrieCleanCache, e.TrieDirtyCache, e.SnapshotCache, e.DatabaseCache = 4, 4, 4, 16
	})
	if err := c.furnish(ctx, decimals); err != nil {
		_ = c.Close()
		return nil, fmt.Errorf("cannot set up the sandbox's chain: %w", err)
	}
	return c, nil
}

func (c *Chain) furnish(ctx context.Context, decimals uint8) (err error) {
	operator, token := common.HexToAddress(c.Operator.Address), bindings.NewTestToken()
	routerArguments := bindings.NewPaymentRouter().PackConstructor(operator, operator)
	if c.Router, err = c.Deploy(ctx, &bindings.PaymentRouterMetaData, routerArguments); err != nil {
		return err
	}
	tokenArguments := token.PackConstructor(c.Symbol, decimals)
	if c.Token, err = c.Deploy(ctx, &bindings.TestTokenMetaData, tokenArguments); err != nil {
		return err
	}
	for _, account := range c.Accounts {
		mint := token.PackMint(common.HexToAddress(account.Address), decimal.New(funds, int32(decimals)).BigInt())
		if _, err := c.Send(ctx, c.Operator, c.Token, hexutil.Encode(mint)); err != nil {
			return err
		}
	}
	return nil
}

// Config returns the flags that settle on this chain.
func (c *Chain) Config() chain.Config {
	return chain.Config{
		RPCURL: c.RPCURL, ChainID: c.ChainID, Network: c.Network, TokenSymbol: c.Symbol, TokenAddress: c.Token,
		RouterAddress: c.Router, SignerKey: c.Operator.PrivateKey, Confirmations: 1,
	}
}

// Mine makes a block.
func (c *Chain) Mine() {
	c.mining.Lock()
	defer c.mining.Unlock()
	c.Commit()
}

// KeepMining makes a block every second until the context ends. Each block's time is at least a
// second after the last one's, so a faster chain would run ahead of the clock.
func (c *Chain) KeepMining(ctx context.Context) {
	for wake.Sleep(ctx, time.Second) {
		c.Mine()
	}
}

// options fixes the gas, so that a transaction that reverts is still sent.
func options(ctx context.Context, from Account) *bind.TransactOpts {
	options := bind.NewKeyedTransactor(from.Key(), big.NewInt(chainID))
	options.Context, options.GasLimit = ctx, 15_000_000
	return options
}

// Deploy makes a contract, and returns its address.
func (c *Chain) Deploy(ctx context.Context, contract *bind.MetaData, arguments []byte) (string, error) {
	bytecode := common.FromHex(contract.Bin)
	address, tx, err := bind.DeployContract(options(ctx, c.Operator), bytecode, c.Client(), arguments)
	if err == nil {
		_, err = c.include(ctx, tx)
	}
	return address.Hex(), err
}

// Send acts as a wallet does, and mines the transaction.
func (c *Chain) Send(ctx context.Context, from Account, to, data string) (*types.Receipt, error) {
	contract := bind.NewBoundContract(common.HexToAddress(to), abi.ABI{}, nil, c.Client(), nil)
	tx, err := contract.RawTransact(options(ctx, from), common.FromHex(data))
	if err != nil {
		return nil, err
	}
	return c.include(ctx, tx)
}

func (c *Chain) include(ctx context.Context, tx *types.Transaction) (*types.Receipt, error) {
	c.Mine()
	ctx, cancel := context.WithTimeout(ctx, 30*time.Second)
	defer cancel()
	for {
		// The node indexes a block's transactions a moment after it has the block.
		receipt, err := c.Client().TransactionReceipt(ctx, tx.Hash())
		if err == nil || !wake.Sleep(ctx, 10*time.Millisecond) {
			return receipt, err
		}
	}
}
