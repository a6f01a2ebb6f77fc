//! Keeps other web sites from using the server through a visitor's browser.

use std::net::IpAddr;

use axum::http::uri::Authority;

pub struct Guard {
    is_shared: bool,
    names: Vec<String>,
}

impl Guard {
    pub fn new(is_shared: bool, names: &[String]) -> Self {
        Self { is_shared, names: names.to_vec() }
    }

    /// Judges the `Host` and `Origin` of a request. The error is for the user.
    pub fn check(&self, host: Option<&str>, origin: Option<&str>) -> Result<(), &'static str> {
        let authority = host.filter(|host| !host.contains('@')).and_then(|host| host.parse::<Authority>().ok());
        if !authority.is_some_and(|authority| self.knows(authority.host())) {
            return Err(
                "This server does not answer to that name. Use its address, or start it with --allow-host NAME.",
            );
        }
        let is_own = |origin: &str| {
            let page = origin.split_once("://").map(|(_, authority)| authority);
            page == host || page.zip(host).is_some_and(|(page, host)| self.is_proxy(page, host))
        };
        if origin.is_none_or(is_own) {
            return Ok(());
        }
        Err("This server answers only its own page. Behind a proxy, start it with --allow-host and the proxy's name.")
    }

    /// A proxy puts the server's own address in `Host`, or its name without the port. The page keeps the proxy's.
    fn is_proxy(&self, page: &str, host: &str) -> bool {
        let (Ok(page), Ok(host)) = (page.parse::<Authority>(), host.parse::<Authority>()) else { return false };
        self.is_allowed(page.host()) && (host.port().is_none() || host.host() != page.host())
    }

    fn is_allowed(&self, host: &str) -> bool {
        self.names.iter().any(|name| name.eq_ignore_ascii_case(host))
    }

    /// Another site can point its own name at us, but cannot make an address its own.
    fn knows(&self, host: &str) -> bool {
        match host.trim_matches(['[', ']']).parse::<IpAddr>() {
            Ok(address) if self.is_shared || address.is_loopback() => true,
            _ => host.eq_ignore_ascii_case("localhost") || self.is_allowed(host),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_known_hosts_and_the_pages_own_origin_pass() {
        let personal = Guard::new(false, &[]);
        let shared = Guard::new(true, &["lab.test".to_owned()]);
        for (host, origin, passes) in [
            (Some("127.0.0.1:8642"), None, (true, true)),
            (Some("LOCALHOST:1"), Some("http://LOCALHOST:1"), (true, true)),
            (Some("[::1]:8642"), Some("http://[::1]:8642"), (true, true)),
            (Some("192.0.2.7:8642"), None, (false, true)),
            (Some("lab.test"), Some("https://lab.test"), (false, true)),
            (Some("127.0.0.1:8642"), Some("https://lab.test"), (false, true)),
            (Some("lab.test"), Some("https://lab.test:8443"), (false, true)),
            (Some("lab.test:8642"), Some("http://lab.test:8000"), (false, false)),
            (Some("127.0.0.1:8642"), Some("https://other.test"), (false, false)),
            (Some("127.0.0.1:8642"), Some("http://localhost:2"), (false, false)),
            (Some("localhost.other.test"), None, (false, false)),
            (Some("other.test@localhost"), None, (false, false)),
            (Some("localhost:1"), Some("http://localhost:2"), (false, false)),
            (Some("localhost:1"), Some("null"), (false, false)),
            (None, None, (false, false)),
        ] {
            assert_eq!((personal.check(host, origin).is_ok(), shared.check(host, origin).is_ok()), passes, "{host:?}");
        }
    }
}
