// These follow PHP's filter_var(), which PHP Matcher relies on.

const OCTET = String.raw`(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)`;
const IPV4 = new RegExp(String.raw`^${OCTET}(?:\.${OCTET}){3}$`);
const WORD = String.raw`(?:[\w!#$%&'*+/=?^\x60{|}~-]+|"(?:[!#-[\]-~]|\\[ -~])*")`;
const LOCAL_PART = new RegExp(String.raw`^${WORD}(?:\.${WORD})*$`);
const LABEL = /^[a-z\d](?:[a-z\d-]{0,61}[a-z\d])?$/i;

const isIpv6 = (text: string): boolean => /^[\da-f:.]+$/i.test(text) && URL.canParse(`http://[${text}]`);
const isHostName = (text: string): boolean =>
  text.length <= 253 && text.split('.').every((label) => LABEL.test(label));

export function isIp(text: string): boolean {
  return IPV4.test(text) || isIpv6(text);
}

export function isEmail(text: string): boolean {
  const at = text.lastIndexOf('@');
  if (at < 1 || at > 64 || text.length > 254 || !LOCAL_PART.test(text.slice(0, at))) return false;
  const domain = text.slice(at + 1);
  const [, version, address] = /^\[(IPv6:)?(.*)\]$/i.exec(domain) ?? [];
  if (address !== undefined) return version === undefined ? IPV4.test(address) : isIpv6(address);
  return isHostName(domain) && /\.[a-z][^.]*$/i.test(domain);
}

export function isUrl(text: string): boolean {
  if (!/^[!-~]+$/.test(text)) return false;
  const [, scheme, authority] = /^([a-z\d+.-]+):(?:\/\/([^/?#]*))?/i.exec(text) ?? [];
  if (scheme === undefined) return false;
  if (!authority) return ['mailto', 'news', 'file'].includes(scheme) && !text.endsWith('//');
  const at = authority.lastIndexOf('@');
  const [, host, port = ''] = /^(\[.*\]|[^:]+)(?::(\d{0,5}))?$/.exec(authority.slice(at + 1)) ?? [];
  const isUserValid = !/[^\w.~!$&'()*+,;=:%-]|%(?![\da-f]{2})/i.test(authority.slice(0, Math.max(at, 0)));
  if (host === undefined || Number(port) > 65_535 || !isUserValid) return false;
  if (!/^https?$/i.test(scheme)) return true;
  return host.startsWith('[') ? isIpv6(host.slice(1, -1)) : isHostName(host.replace(/\.$/, ''));
}
