// Loaded before a program that uses `fetch` under Wine 8, which fails a connection whose keep-alive is set before it is open.
require("node:net").Socket.prototype.setKeepAlive = function () {
  return this;
};
