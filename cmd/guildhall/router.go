package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/crypto"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/payment"
	"guildhall/internal/platform/chain"
)

type routerCommand struct {
	Deploy deployCommand `cmd:"" help:"Deploy the payment router. It has not been audited."`
}

type deployCommand struct {
	RPCURL      string `name:"rpc-url" required:"" placeholder:"URL" help:"JSON-RPC node of the chain."`
	ChainID     int64  `default:"8453" help:"The chain that the node must be on."`
	DeployerKey string `required:"" placeholder:"HEX" help:"Private key that pays for the gas. It gets no power over the router."`
	SignerKey   string `required:"" placeholder:"HEX" help:"Private key with which the server will sign requests. It can never be changed."`
	Treasury    string `placeholder:"ADDRESS" help:"Where any fee goes. Default: the deployer."`
}

func (c *deployCommand) Run(ctx context.Context) error {
	deployer, badDeployer := chain.ParseKey("--deployer-key", c.DeployerKey)
	signer, badSigner := chain.ParseKey("--signer-key", c.SignerKey)
	if err := errors.Join(badDeployer, badSigner); err != nil {
		return err
	}
	var check core.Check
	deployerAddress := crypto.PubkeyToAddress(deployer.PublicKey).Hex()
	treasury := payment.CheckWallet(&check, "--treasury", cmp.Or(c.Treasury, deployerAddress))
	if check.Err() != nil {
		return check.Err()
	}
	ctx, cancel := context.WithTimeout(ctx, 5*time.Minute)
	defer cancel()
	node, err := chain.Dial(ctx, c.RPCURL, c.ChainID)
	if err != nil {
		return err
	}
	defer node.Close()
	signerAddress := crypto.PubkeyToAddress(signer.PublicKey)
	address, err := chain.DeployRouter(ctx, node, c.ChainID, deployer, signerAddress, common.HexToAddress(treasury))
	if err == nil {
		fmt.Printf("The router is deployed. Serve with the same --rpc-url, --chain-id and --signer-key, and:\n\n"+
			"  --router-address %s\n", address)
	}
	return err
}
