mod panels;
mod report;
