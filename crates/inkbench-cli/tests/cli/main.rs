mod captures;
mod panels;
mod report;
mod traffic;
