//! Pictures that a transformation reads and writes.
