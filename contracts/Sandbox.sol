// SPDX-License-Identifier: MIT
pragma solidity 0.8.39;

import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";

/// A worthless token that anyone can mint.
contract TestToken is ERC20 {
    uint8 private immutable places;

    constructor(string memory ticker, uint8 decimalPlaces) ERC20("Test token", ticker) {
        places = decimalPlaces;
    }

    function decimals() public view override returns (uint8) {
        return places;
    }

    function mint(address to, uint256 amount) external {
        _mint(to, amount);
    }
}

/// Makes several calls in one transaction, as a smart wallet does. Anyone can use it.
contract TestBundler {
    function run(address[] calldata targets, bytes[] calldata calls) external {
        for (uint256 i = 0; i < targets.length; i++) Address.functionCall(targets[i], calls[i]);
    }
}
