mod captures;
mod folder;
mod panels;
mod report;
mod run;
mod traffic;
