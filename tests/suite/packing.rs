//! Compression, archives, encodings and line ends.

use std::io::{self, Read};

use domset::{ErrorKind, Graph, ProblemBuilder, Reader};

use crate::formats::connected;
use crate::support::{Rng, all_names, built, facts, read_graph};
use crate::writers::{UNMARKED, bzip2, every_format, gzip, tar, utf16, xz, zip, zstd};

/// A pipe that delivers one byte at a time.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(1).read(buffer)
    }
}

fn undirected(source: impl Read) -> Result<Graph, domset::Error> {
    built(ProblemBuilder::from_file(Reader::new(), source).undirected())
}

fn ways_to_save(text: &str) -> Vec<Vec<u8>> {
    let (bytes, marked) = (text.as_bytes(), format!("\u{feff}{text}"));
    let (start, end) = bytes.split_at(bytes.len() / 2);
    vec![
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', "\r\r\n").into(),
        text.replace('\n', " \n").into(),
        text.trim_end().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        gzip(bytes),
        [gzip(start), gzip(end)].concat(),
        xz(bytes),
        [gzip(bytes), vec![0; 700]].concat(),
        [bzip2(start), bzip2(end)].concat(),
        [b"\x50\x2a\x4d\x18\x01\0\0\0x".to_vec(), zstd(start), zstd(end)].concat(),
        zip(&[("readme.html", b"x"), ("__MACOSX/._g", b"x"), ("g", bytes)]),
        bzip2(&tar(&[("g/g_edges", b'0', bytes)])),
        xz(&tar(&[("./", b'5', b""), ("./graph", b'0', bytes)])),
        gzip(&tar(&[
            ("d/README", b'0', b"x"),
            ("h", b'x', b"14 path=d/out\n"),
            ("d/.", b'0', bytes),
            ("d/meta.x", b'0', b"y"),
        ])),
    ]
}

#[test]
fn every_way_to_save_a_file_gives_the_clean_result() {
    let texts = every_format(&connected(12, &mut Rng(1)))
        .into_iter()
        .filter(|(format, _)| !UNMARKED.contains(format))
        .map(|(_, text)| text);
    for text in texts.chain([
        "Zoë,🦀\n🦀,李\n".into(),
        "<graphml><graph><node id='é🦀'/></graph></graphml>".into(),
    ]) {
        let clean = undirected(text.as_bytes()).unwrap();
        for (way, bytes) in ways_to_save(&text).iter().enumerate() {
            for graph in [undirected(&bytes[..]), undirected(Trickle(bytes))] {
                let graph = graph.unwrap_or_else(|error| panic!("way {way}: {error}\n{text}"));
                assert_eq!((all_names(&graph), facts(&graph)), (all_names(&clean), facts(&clean)));
            }
        }
    }
}

#[test]
fn packed_data_that_is_cut_off_is_never_a_graph() {
    let text = b"1 2\n2 3\n3 4\n";
    for (bytes, from, slack) in [
        (gzip(text), 2, 0),
        (xz(text), 6, 0),
        (bzip2(text), 6, 0),
        (zstd(text), 4, 0),
        (zip(&[("g", text)]), 4, 2),
        (tar(&[("g", b'0', text)]), 512, 512),
    ] {
        for length in from..bytes.len() - slack {
            let error = read_graph(&bytes[..length]).unwrap_err();
            assert!(error.cause().contains("cut off"), "{length}: {error}");
        }
    }
    let unmarked = utf16("a b\n", u16::to_le_bytes);
    assert!(read_graph(&unmarked[..]).unwrap_err().cause().contains("UTF-16"));
}

#[test]
fn an_archive_with_two_graphs_is_refused() {
    let error =
        read_graph(&tar(&[("a.gr", b'0', b"p ds 1 0\n"), ("b.gr", b'0', b"p ds 1 0\n")])[..])
            .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Ambiguous);
    assert!(error.cause().contains("'a.gr' and 'b.gr'"));
}

#[test]
fn side_files_are_passed_over_wherever_they_stand() {
    let (main, side) =
        (&b"%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n"[..], &b"7 8\n"[..]);
    for archive in [
        tar(&[("g/g_b.mtx", b'0', side), ("g/g_names.txt", b'0', side), ("g/g.mtx", b'0', main)]),
        zip(&[("g.node_labels", side), ("g.edges", main)]),
    ] {
        assert_eq!(facts(&read_graph(&archive[..]).unwrap()), [3, 1, 2]);
    }
    let two = tar(&[("g/g_1.txt", b'0', side), ("g/g_2.txt", b'0', side)]);
    assert_eq!(read_graph(&two[..]).unwrap_err().kind(), ErrorKind::Ambiguous);
}

#[test]
fn other_packings_are_named() {
    assert!(read_graph(&b"PK\x03\x04 x y\n"[..]).unwrap_err().cause().contains("zip"));
    let deep = (0..5).fold(b"1 2\n".to_vec(), |bytes, _| gzip(&bytes));
    assert_eq!(read_graph(&deep[..]).unwrap_err().kind(), ErrorKind::TooLarge);
}
