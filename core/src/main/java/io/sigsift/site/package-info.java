/**
 * Site rules: what holds for the names under a prefix, and which keys vouch for nothing. {@link
 * io.sigsift.site.SiteOptions} declares them, {@link io.sigsift.site.Site} holds them for a
 * verifier, and {@link io.sigsift.site.SiteState} applies them in a session.
 */
@NullMarked
package io.sigsift.site;

import org.jspecify.annotations.NullMarked;
