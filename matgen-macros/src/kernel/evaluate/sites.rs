//! Where nodes came from, so that a pass over the graph can point at a token.

use super::Evaluator;
use crate::graph::NodeId;
use proc_macro2::TokenStream;
use quote::ToTokens;
use std::ops::Range;
use syn::{BinOp, Expr};

/// The nodes that each call, conversion or division has made, inner ones first, and the token to blame for them.
pub type Sites = Vec<(Range<NodeId>, TokenStream)>;

impl Evaluator<'_> {
    pub fn note_site(&mut self, start: NodeId, expr: &Expr) {
        let token = match expr {
            _ if start == self.graph.mark() || !(self.graph.differentiates || self.shared_names().has_signs) => return,
            Expr::Call(call) => call.func.to_token_stream(),
            Expr::MethodCall(call) => call.method.to_token_stream(),
            Expr::Cast(cast) => cast.as_token.to_token_stream(),
            Expr::Binary(binary)
                if matches!(binary.op, BinOp::Div(_) | BinOp::DivAssign(_))
                    || self.rounded.contains(&(self.graph.mark() - 1)) =>
            {
                binary.op.to_token_stream()
            }
            _ => return,
        };
        self.sites.push((start..self.graph.mark(), token));
    }

    pub fn site_of(&self, node: NodeId) -> Option<&TokenStream> {
        self.sites.iter().find(|(nodes, _)| nodes.contains(&node)).map(|(_, token)| token)
    }
}
