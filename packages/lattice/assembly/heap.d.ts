// AssemblyScript has this with the stub runtime, but its typings leave it out.
declare namespace heap {
  function reset(): void;
}
