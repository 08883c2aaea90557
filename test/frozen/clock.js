// Loaded into a server with --import, it moves the clock by CLOCK_OFFSET milliseconds. The clock keeps running.
const offset = Number(process.env.CLOCK_OFFSET);
const { now } = Date;
Date.now = () => now() + offset;
globalThis.Date = new Proxy(Date, {
  construct: (RealDate, args, target) => Reflect.construct(RealDate, args.length > 0 ? args : [Date.now()], target),
});
