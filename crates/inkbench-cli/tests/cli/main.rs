mod baseline;
mod capture_findings;
mod captures;
mod channels;
mod comparing;
mod copies;
#[cfg(unix)]
mod drive;
mod first_day;
mod folder;
mod formats;
mod image;
#[cfg(unix)]
mod inspector;
mod lot;
#[cfg(unix)]
mod manual;
mod panels;
#[cfg(unix)]
mod reading_bar;
mod report;
mod run;
#[cfg(unix)]
mod signals;
mod sweep;
#[cfg(unix)]
mod terminal;
mod traffic;
mod traffic_page;
