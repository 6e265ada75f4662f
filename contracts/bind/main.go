// Bind turns the output of compile.js into go-ethereum bindings.
package main

import (
	"encoding/json"
	"fmt"
	"log"
	"os"

	"github.com/ethereum/go-ethereum/accounts/abi/abigen"
)

func main() {
	var contracts []struct {
		Name, Bytecode string
		ABI            json.RawMessage
	}
	if err := json.NewDecoder(os.Stdin).Decode(&contracts); err != nil {
		log.Fatal(err)
	}
	var names, abis, bytecodes []string
	for _, c := range contracts {
		names, abis, bytecodes = append(names, c.Name), append(abis, string(c.ABI)), append(bytecodes, c.Bytecode)
	}
	source, err := abigen.BindV2(names, abis, bytecodes, "bindings", map[string]string{}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(source)
}
