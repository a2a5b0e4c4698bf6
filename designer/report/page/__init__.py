"""A comparison as one HTML page that needs no other file and no network."""

from designer.report.page.writing import check_page_path, write_page, write_report

__all__ = ["check_page_path", "write_page", "write_report"]
