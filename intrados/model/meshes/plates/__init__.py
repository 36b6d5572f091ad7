"""The plates that the faces of a mesh become. It is imported only for a mesh that has them."""
