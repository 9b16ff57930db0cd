import { Server } from 'node:net';

type Listen = (this: Server, ...parameters: unknown[]) => Server;

/**
 * Stryker's log server calls `listen` with only a callback, which opens a port on every interface, and it
 * has no option for that. Takes effect only before Stryker starts.
 * `isAlone` is for a process with no other server: there, a call of another form is refused unless it names loopback.
 */
export function keepLogServerOnLoopback({ isAlone = false } = {}): void {
  const prototype = Server.prototype as { listen: Listen };
  const { listen } = prototype;
  prototype.listen = function (...parameters) {
    const namesNoAddress = parameters.length === 1 && typeof parameters[0] === 'function';
    if (isAlone && !namesNoAddress && !/"(127\.0\.0\.1|localhost|::1)"/.test(JSON.stringify(parameters)))
      throw new Error(
        'this version of Stryker would listen on every interface: install @stryker-mutator/core@9.6',
      );
    return listen.apply(this, namesNoAddress ? [0, '127.0.0.1', ...parameters] : parameters);
  };
}
