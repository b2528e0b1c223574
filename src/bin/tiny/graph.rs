//! `tiny graph`: the flow graph, for Graphviz or Mermaid to draw.

use std::cmp::Ordering;
use std::fmt::Write;

use tiny_vm::__private::Effect;
use tiny_vm::__private::asm::{Block, Jump, Op, SiteKind};
use tiny_vm::__private::command::{Details, Outline};

use crate::args::{Graph, GraphFormat};
use crate::exit::Exit;
use crate::render;
use crate::save::print;
use crate::trace::clipped;

/// Nodes that are not blocks: their names, and what they say.
const OUTSIDE: (&str, &str) = ("outside", "outside the code");
const UNKNOWN: (&str, &str) = ("unknown", "unknown");

struct Node {
    name: String,
    lines: Vec<String>,
}

struct Edge {
    from: String,
    to: String,
    label: String,
    /// Whether the jump's own words do not name the target.
    is_dashed: bool,
}

/// The nodes of the main program, which has no title, or of a subroutine.
struct Cluster {
    title: Option<String>,
    nodes: Vec<Node>,
}

pub fn graph(args: &Graph) -> Result<(), Exit> {
    let program = args.program.load_unchecked()?;
    let program = Details::of(&program);
    let outline = program.outline().filter(|outline| !outline.blocks.is_empty());
    let outline = outline.ok_or_else(|| args.program.no_code())?;
    let mut clusters = vec![Cluster { title: None, nodes: Vec::new() }];
    clusters.extend(
        outline
            .subroutines
            .iter()
            .map(|(name, _)| Cluster { title: Some(name.clone()), nodes: Vec::new() }),
    );
    let mut edges = Vec::new();
    for block in &outline.blocks {
        let start = block.code.start;
        let place = outline.subroutines.partition_point(|(_, code)| code.end <= start);
        let is_within =
            outline.subroutines.get(place).is_some_and(|(_, code)| code.contains(&start));
        let (lines, last) = lines(program, block);
        clusters[if is_within { place + 1 } else { 0 }]
            .nodes
            .push(Node { name: format!("at{start}"), lines });
        edges.extend(leaving(block, condition(program, last), &outline));
    }
    for (name, text) in
        [OUTSIDE, UNKNOWN].into_iter().filter(|(name, _)| edges.iter().any(|edge| edge.to == *name))
    {
        clusters[0].nodes.push(Node { name: name.into(), lines: vec![text.into()] });
    }
    let mut text = String::new();
    // Writing to a string cannot fail.
    let _ = match args.format {
        GraphFormat::Dot => dot(&mut text, &clusters, &edges),
        GraphFormat::Mermaid => mermaid(&mut text, &clusters, &edges),
    };
    if matches!(args.format, GraphFormat::Mermaid) {
        warn_of_mermaid_limits(text.len(), edges.len());
    }
    print(text.as_bytes())
}

/// A block's source, or its listing, and the offset of its last instruction.
fn lines(program: Details<'_>, Block { code, .. }: &Block) -> (Vec<String>, usize) {
    let mut lines = Vec::new();
    let mut offset = code.start;
    let mut last = code.start;
    let mut previous = None;
    while offset < code.end
        && let Some(instruction) = program.linked.instruction_at(offset)
    {
        lines.extend(program.label_at(offset).map(|name| format!("{name}:")));
        match program
            .quote(offset)
            .filter(|quote| quote.text.starts_with(|c: char| c.is_alphabetic() || c == '.'))
        {
            // A `CALL` or a text is several instructions.
            Some(quote) if previous == Some(quote.text.as_ptr()) => {}
            Some(quote) => {
                previous = Some(quote.text.as_ptr());
                lines.push(format!("  {}", clipped(quote.text)));
            }
            None => lines.push(format!("{offset}: {}", clipped(&instruction.to_string()))),
        }
        last = offset;
        offset += instruction.size();
    }
    if lines.is_empty() {
        lines.push(format!("{offset}: no instruction"));
    }
    (lines, last)
}

/// When the jump at an offset is taken and when not, such as `[n] < LIMIT` and `[n] >= LIMIT`.
fn condition(program: Details<'_>, offset: usize) -> Option<[String; 2]> {
    let jump = Op::decode(program.linked, offset)?;
    let Effect::JumpIf(ordering) = jump.mnemonic.effect() else { return None };
    if let Some(site) = program.linked.sites.get(&offset) {
        let text = clipped(program.quote_part(offset)?.text);
        let SiteKind::Test { jumps_if } = site.kind else { return None };
        return Some([jumps_if, !jumps_if].map(|truth| format!("{text}: {truth}")));
    }
    let side = |position: usize| {
        let Some(operand) = jump.operands.get(position) else { return "0".into() };
        let text = match program.quote(operand.offset) {
            Some(quote) => clipped(quote.text),
            None => clipped(&program.linked.words[operand.offset].to_string()),
        };
        if operand.is_cell() { format!("[{text}]") } else { text }
    };
    let signs = match ordering {
        Ordering::Equal => ["==", "!="],
        Ordering::Less => ["<", ">="],
        Ordering::Greater => [">", "<="],
    };
    Some(signs.map(|sign| format!("{} {sign} {}", side(1), side(2))))
}

fn leaving(block: &Block, condition: Option<[String; 2]>, outline: &Outline) -> Vec<Edge> {
    let is_fork = block.falls_through && block.jump.is_some();
    let [taken, not_taken] =
        if is_fork { condition.unwrap_or_default() } else { Default::default() };
    let edge = |to: String, label: &str, is_dashed| Edge {
        from: format!("at{}", block.code.start),
        to,
        label: label.into(),
        is_dashed,
    };
    let node = |offset: usize| match outline
        .blocks
        .binary_search_by_key(&offset, |block| block.code.start)
    {
        Ok(_) => format!("at{offset}"),
        Err(_) => OUTSIDE.0.into(),
    };
    let mut edges = match &block.jump {
        Some(Jump::Direct(target)) => vec![edge(node(*target), &taken, false)],
        Some(Jump::Call { entry, back, .. }) => {
            vec![edge(node(*entry), "call", false), edge(node(*back), "on return", true)]
        }
        // Each call shows where it returns to.
        Some(Jump::Return(_)) | None => Vec::new(),
        Some(Jump::Computed(targets)) => {
            let others = (!outline.is_complete).then(|| UNKNOWN.0.into());
            targets
                .iter()
                .copied()
                .map(node)
                .chain(others)
                .map(|to| edge(to, &taken, true))
                .collect()
        }
    };
    edges.extend(block.falls_through.then(|| edge(node(block.code.end), &not_taken, false)));
    edges
}

fn dot(out: &mut String, clusters: &[Cluster], edges: &[Edge]) -> std::fmt::Result {
    let text = |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    writeln!(
        out,
        "digraph tiny {{\n  graph [fontname=monospace]\n  node [fontname=monospace, shape=box]\n  edge [fontname=monospace]"
    )?;
    for (place, Cluster { title, nodes }) in clusters.iter().enumerate() {
        let indent = if title.is_some() { "    " } else { "  " };
        title.iter().try_for_each(|title| {
            writeln!(out, "  subgraph cluster_{place} {{\n    label=\"{}\"", text(title))
        })?;
        for Node { name, lines } in nodes {
            // In pieces, since Graphviz limits the length of one string.
            let pieces: Vec<_> = lines
                .chunks(8)
                .map(|lines| lines.iter().map(|line| text(line) + "\\l").collect::<String>())
                .collect();
            writeln!(out, "{indent}{name} [label=\"{}\"]", pieces.join("\" + \""))?;
        }
        title.iter().try_for_each(|_| writeln!(out, "  }}"))?;
    }
    for Edge { from, to, label, is_dashed } in edges {
        writeln!(
            out,
            "  {from} -> {to} [label=\" {}\"{}]",
            text(label),
            if *is_dashed { ", style=dashed" } else { "" }
        )?;
    }
    writeln!(out, "}}")
}

fn mermaid(out: &mut String, clusters: &[Cluster], edges: &[Edge]) -> std::fmt::Result {
    // Its labels are HTML, Markdown and KaTeX, and it looks for keywords such as `direction` even
    // inside them. So every sign and space goes by its number, and a `$` is kept from the next.
    let spell = |c: char| match c {
        '$' => "#36;<wbr>".into(),
        _ if c.is_alphanumeric() => c.to_string(),
        _ => format!("#{};", u32::from(c)),
    };
    let text = |text: &str| text.trim().chars().map(spell).collect::<String>();
    writeln!(out, "flowchart TD\n  classDef default font-family:monospace,text-align:left")?;
    for (place, Cluster { title, nodes }) in clusters.iter().enumerate() {
        title
            .iter()
            .try_for_each(|title| writeln!(out, "  subgraph sub{place} [\"{}\"]", text(title)))?;
        for Node { name, lines } in nodes {
            writeln!(
                out,
                "  {name}[\"{}\"]",
                lines.iter().map(|line| text(line)).collect::<Vec<_>>().join("<br>")
            )?;
        }
        title.iter().try_for_each(|_| writeln!(out, "  end"))?;
    }
    for Edge { from, to, label, is_dashed } in edges {
        let label = if label.is_empty() { String::new() } else { format!("|\"{}\"|", text(label)) };
        writeln!(out, "  {from} {}{label} {to}", if *is_dashed { "-.->" } else { "-->" })?;
    }
    Ok(())
}

/// Mermaid refuses a large graph unless its host raises these settings. The graph itself cannot.
fn warn_of_mermaid_limits(characters: usize, edges: usize) {
    for (count, most, what, setting) in
        [(edges, 500, "edges", "maxEdges"), (characters, 50_000, "characters", "maxTextSize")]
    {
        if count > most {
            render::warning(&format!(
                "this graph has {count} {what}, and Mermaid draws {most} at most: \
                 raise its `{setting}`, or use `--format dot`"
            ));
        }
    }
}
