package chain

import (
	"context"
	"crypto/ecdsa"
	"errors"
	"math/big"
	"strings"

	"github.com/ethereum/go-ethereum/accounts/abi/bind/v2"
	"github.com/ethereum/go-ethereum/common"
	"github.com/ethereum/go-ethereum/ethclient"

	"guildhall/internal/platform/chain/bindings"
)

// DeployRouter sends the transaction that makes a router, and waits for its block.
func DeployRouter(
	ctx context.Context, node *ethclient.Client, chainID int64,
	deployer *ecdsa.PrivateKey, signer, treasury common.Address,
) (common.Address, error) {
	options := bind.NewKeyedTransactor(deployer, big.NewInt(chainID))
	options.Context = ctx
	bytecode := common.FromHex(bindings.PaymentRouterMetaData.Bin)
	address, tx, err := bind.DeployContract(options, bytecode, node, routerABI.PackConstructor(signer, treasury))
	if err != nil && cannotPayGas(err) {
		return address, errors.New("the account of --deployer-key cannot pay for the gas; fund it first")
	}
	if err == nil {
		_, err = bind.WaitDeployed(ctx, node, tx.Hash())
	}
	return address, conceal(err)
}

func cannotPayGas(err error) bool {
	return strings.Contains(err.Error(), "insufficient funds") || strings.Contains(err.Error(), "exceeds allowance")
}
