from likelab.markup import as_code, as_html

__all__ = ["as_code", "as_html"]
