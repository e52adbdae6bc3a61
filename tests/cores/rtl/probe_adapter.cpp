// The kind `probe` has no adapter, as when a user has registered one under another name.
