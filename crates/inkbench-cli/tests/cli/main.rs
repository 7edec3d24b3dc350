mod baseline;
mod captures;
mod comparing;
mod first_day;
mod folder;
mod image;
mod panels;
mod report;
mod run;
#[cfg(unix)]
mod signals;
mod sweep;
mod traffic;
