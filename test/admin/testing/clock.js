// Loaded into a server with --import, it sets the clock ahead by CLOCK_AHEAD seconds.
const { now } = Date;
Date.now = () => now() + Number(process.env.CLOCK_AHEAD) * 1000;
