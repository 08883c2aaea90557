// Jest's global set-up, and part of each worker's: a process ends when the one that started it has gone.
export default function exitWithParent() {
  // Polled, since a listener for `disconnect` would keep the process alive.
  if (process.connected) setInterval(() => process.connected || process.exit(1), 200).unref();
}
