// Prints one request with its digest and signature as ethers computes them, for the Go tests to match.
import { TypedDataEncoder, Wallet, id } from "ethers";

const key = id("a key for tests");
const address = (digit) => `0x${digit.repeat(40)}`;
const domain = { name: "Guildhall PaymentRouter", version: "1", chainId: 8453, verifyingContract: address("1") };
const fields = "bytes32 id,address payer,address seller,address token,uint256 sellerAmount,uint256 feeAmount,uint256 expiresAt";
const types = { PaymentRequest: fields.split(",").map((field) => ({ type: field.split(" ")[0], name: field.split(" ")[1] })) };
const request = {
  id: id("a request"), payer: address("2"), seller: address("3"), token: address("4"),
  sellerAmount: "123456789012345678901234567890", feeAmount: "7", expiresAt: 1900000000,
};
const wallet = new Wallet(key);
const invoice = { ...request, chainId: domain.chainId, router: domain.verifyingContract, signer: wallet.address.toLowerCase() };
const vector = { key, invoice, digest: TypedDataEncoder.hash(domain, types, request), signature: await wallet.signTypedData(domain, types, request) };
console.log(JSON.stringify(vector, null, 2));
