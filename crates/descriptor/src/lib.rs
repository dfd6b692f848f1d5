//! From a mesh to its descriptor: models that carry their own recipe.
