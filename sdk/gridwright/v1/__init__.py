"""Generated protobuf and gRPC stubs. Run `make proto` after changing the contract."""
