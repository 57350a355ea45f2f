"""Problems with any mix of rules: their files, their generators, their check and their solve."""
