import { Server } from 'node:net';

type Listen = (this: Server, ...parameters: unknown[]) => Server;

/**
 * Stryker's log server calls `listen` with only a callback, which opens a port on every interface, and it
 * has no option for that. Takes effect only before Stryker starts.
 */
export function keepLogServerOnLoopback(): void {
  const prototype = Server.prototype as { listen: Listen };
  const { listen } = prototype;
  prototype.listen = function (...parameters) {
    const namesNoAddress = parameters.length === 1 && typeof parameters[0] === 'function';
    return listen.apply(this, namesNoAddress ? [0, '127.0.0.1', ...parameters] : parameters);
  };
}
