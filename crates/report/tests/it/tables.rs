use report::{Cell, Page, Table, matrix_to_parquet};

fn sample() -> Table {
    let mut table = Table::new(["name", "k", "rate", "real"]);
    table.push(vec!["wölf".into(), 300.into(), (1.0 / 3.0).into(), true.into()]);
    table.push(vec!["猫".into(), Cell::Null, (-0.25).into(), Cell::Null]);
    table.push(vec![Cell::Null, 7.into(), 1.5e-9.into(), false.into()]);
    table
}

fn round_trip(table: &Table) -> Table {
    Table::from_parquet(&table.to_parquet().unwrap()).unwrap()
}

#[test]
fn parquet_keeps_every_type_and_null() {
    assert_eq!(round_trip(&sample()), sample());
    assert_eq!(round_trip(&Table::new(["a", "b"])), Table::new(["a", "b"]));
    assert_eq!(sample().to_parquet().unwrap(), sample().to_parquet().unwrap());
}

#[test]
fn parquet_has_no_arrow_schema_to_make_pyarrow_read_text_as_string_view() {
    assert!(!String::from_utf8_lossy(&sample().to_parquet().unwrap()).contains("ARROW:schema"));
}

#[test]
fn mixed_columns_become_numbers_or_text() {
    let mut table = Table::new(["a", "b"]);
    table.push(vec![1.into(), 1.into()]);
    table.push(vec![0.5.into(), "all".into()]);
    assert_eq!(round_trip(&table).rows()[0], [Cell::Number(1.0), "1".into()]);
}

#[test]
fn bad_parquet_is_an_error() {
    let bytes = sample().to_parquet().unwrap();
    for length in [0, 4, bytes.len() / 2, bytes.len() - 1] {
        assert!(Table::from_parquet(&bytes[..length]).is_err());
    }
    assert!(Table::new(["twice", "twice"]).to_parquet().is_err());
    assert!(matrix_to_parquet(["a", "b"], &[1.0; 3]).is_err());
}

#[test]
fn row_i_of_a_matrix_is_vertex_i() {
    let bytes = matrix_to_parquet(["a", "b"], &[1.0, 2.0, 3.0, 4.5]).unwrap();
    let table = Table::from_parquet(&bytes).unwrap();
    assert_eq!(table.columns(), ["vertex", "a", "b"]);
    assert_eq!(table.rows()[1], [Cell::Integer(1), 3.0.into(), 4.5.into()]);
}

#[test]
fn csv_keeps_full_precision_and_text_lines_up() {
    let csv = "name,k,rate,real\nwölf,300,0.3333333333333333,true\n猫,,-0.25,\n,7,1.5e-9,false\n";
    assert_eq!(sample().to_csv(), csv);
    let text = [
        "name    k     rate  real",
        "----  ---  -------  -----",
        "wölf  300   0.3333  true",
        "猫         -0.2500",
        "        7  1.50e-9  false",
    ];
    assert_eq!(sample().to_text().lines().collect::<Vec<_>>(), text);
}

#[test]
fn a_page_folds_and_cuts_a_long_table_and_says_so() {
    let mut table = Table::new(["n"]);
    (0..2000).for_each(|n| table.push(vec![n.into()]));
    let html = Page::new("").table("long", &table).to_html();
    assert!(html.contains("first 500 of 2000 rows") && !html.contains("<details open"));
    assert_eq!(html.matches("<td").count(), 500);
}
