columns: {Free stock: initial stock}
