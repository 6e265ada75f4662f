// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {ECDSA} from "@openzeppelin/contracts/utils/cryptography/ECDSA.sol";
import {EIP712} from "@openzeppelin/contracts/utils/cryptography/EIP712.sol";

/// Pays a request that Guildhall signed, straight from the buyer to the seller. It holds no
/// funds and has no owner. It has not been audited.
contract PaymentRouter is EIP712 {
    using SafeERC20 for IERC20;

    struct PaymentRequest {
        bytes32 id;
        address payer;
        address seller;
        address token;
        uint256 sellerAmount;
        uint256 feeAmount;
        uint256 expiresAt;
    }

    bytes32 private constant REQUEST_TYPE = keccak256(
        "PaymentRequest(bytes32 id,address payer,address seller,address token,uint256 sellerAmount,uint256 feeAmount,uint256 expiresAt)"
    );

    address public immutable signer;
    address public immutable treasury;
    mapping(bytes32 id => bool) public paid;

    event PaymentRouted(
        bytes32 indexed id, address indexed payer, address indexed seller, address token, uint256 sellerAmount, uint256 feeAmount
    );

    error ZeroAddress();
    error NotThePayer();
    error RequestExpired();
    error AlreadyPaid();
    error WrongSigner();

    constructor(address requestSigner, address feeTreasury) EIP712("Guildhall PaymentRouter", "1") {
        if (requestSigner == address(0) || feeTreasury == address(0)) revert ZeroAddress();
        signer = requestSigner;
        treasury = feeTreasury;
    }

    function digest(PaymentRequest calldata request) public view returns (bytes32) {
        return _hashTypedDataV4(keccak256(abi.encode(REQUEST_TYPE, request)));
    }

    function pay(PaymentRequest calldata request, bytes calldata signature) external {
        // So that not even the signer can spend another wallet's allowance.
        if (msg.sender != request.payer) revert NotThePayer();
        if (block.timestamp > request.expiresAt) revert RequestExpired();
        if (paid[request.id]) revert AlreadyPaid();
        if (ECDSA.recover(digest(request), signature) != signer) revert WrongSigner();

        // Before the transfers, in case the token calls back.
        paid[request.id] = true;
        IERC20(request.token).safeTransferFrom(msg.sender, request.seller, request.sellerAmount);
        if (request.feeAmount > 0) IERC20(request.token).safeTransferFrom(msg.sender, treasury, request.feeAmount);
        emit PaymentRouted(request.id, msg.sender, request.seller, request.token, request.sellerAmount, request.feeAmount);
    }
}
